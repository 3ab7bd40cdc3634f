// What the API sends. docs/console.md and docs/topics.md describe it.

type Value = string | number | null;

interface Summary {
  name: string;
  area: string;
  groups: string[];
  model: string;
  model_name: string;
  availability: "online" | "offline";
  connection: string;
  last_error: string | null;
  state: Record<string, Value | undefined>;
}

interface Setting {
  name: string;
  kind: "switch" | "number" | "select" | "button" | "sensor" | "flag" | "secret";
  readable: boolean;
  writable: boolean;
  section: string;
  role?: string;
  min?: number;
  max?: number;
  step?: number;
  options?: string[];
  unit?: string;
  guarded?: boolean;
}

interface Detail extends Summary {
  port: string;
  info: { settings: Record<string, Setting> };
}

interface Result {
  status: "ok" | "superseded" | "error";
  code?: string;
  error?: string;
  data?: Record<string, Value>;
}

interface Bridge {
  id: string;
  version: string;
  broker: { server: string; connected: boolean; reason: string };
}

interface Frame {
  number: number;
  age_ms: number;
  took_ms: number;
  request: string;
  reply: string;
  meaning: string;
  ok: boolean;
}

interface Port {
  port: string;
  device: string;
  display: string | null;
}

/** Sends a scene. It never throws: a bridge that can't be reached gives a failed result. */
type Send = (scene: Record<string, Value>) => Promise<Result>;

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
  advice: Advice[];
  problems: Problem[];
  verifying: boolean;
  outcomes: Command[];
  scenes: string[];
  scene: string | null;
  /** The owner's names, by the model's. */
  sources: Record<string, string | undefined>;
  hidden_sources: string[];
  unknown_reads: string[];
  waiting: Record<string, Value | undefined>;
  state: Record<string, Value | undefined>;
}

/** An entry of a display's activity. */
interface Command {
  number: number;
  age_ms: number;
  /** By this browser's clock. The page adds it. */
  at: number;
  from: "mqtt" | "console" | "api" | "display";
  group?: string;
  batch?: Batch;
  verify?: { write?: boolean; power?: boolean };
  values: Record<string, Value>;
  afterwards?: Record<string, Value>;
  count?: number;
  status: "waiting" | "ok" | "superseded" | "error" | "skipped";
  code?: string;
  error?: string;
  failures?: Record<string, string>;
  standing?: string[];
  skipped?: Record<string, string>;
  replaced?: string[];
}

/** What the page says of a command for several displays. The bridge gives it back with each one's entry. */
interface Batch {
  id: string;
  title: string;
  size: number;
  is_restore: boolean;
}

interface Preview {
  changes: Record<string, { from: Value; to: Value } | undefined>;
  skipped: Record<string, string>;
}

interface Verification {
  state: "none" | "running" | "done";
  progress?: string;
  problem?: string;
  summary?: string;
  advice?: string[];
  not_put_back?: Record<string, Value>;
  not_working?: string[];
}

interface Problem {
  key: string;
  text: string;
  age_ms: number;
  /** By this browser's clock. The page adds it. */
  since: number;
}

interface Advice {
  key: string;
  value: string | number | boolean;
  reason: string;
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
  run: number;
  broker: { server: string; connected: boolean; reason: string; warning: string };
  homeassistant: "online" | "offline" | "unknown" | "disabled";
  configuration: {
    edit: boolean;
    awaits_password: boolean;
    has_password: boolean;
    fault: string;
    needs_restart: string[];
    passed_over: string[];
  };
  /** By id, with the reason or "". */
  left_behind: Record<string, string>;
}

/** A key of the configuration. */
interface Entry {
  value: any;
  source: "default" | "supervisor" | "saved" | "file" | "addon" | "environment" | "flag";
  locked: boolean;
  place?: string;
}

/** By path. */
type Entries = Record<string, Entry | undefined>;

interface Configuration {
  edit: boolean;
  saved_file: string;
  keys: Entries;
  revisions: Record<string, string>;
  displays: Record<string, { revision: string; keys: Entries } | undefined>;
}

/** How a key is asked for. */
interface Field {
  key: string;
  label: string;
  hint?: string;
  example?: string;
  kind?: "password" | "check" | "words" | "ids" | "choices" | "select" | "names";
  /** Values with their labels, for "choices", "select" and "names". */
  options?: [string, string][];
  /** Offered for a text. */
  suggestions?: string[];
}

interface Model {
  name: string;
  family: string;
  baud: number;
  sources: string[];
  silent_standby: boolean;
  guarded: string[];
}

interface Found {
  configuration: string;
  display: { id: string; model: string; port: string; serial_number?: string };
  on: boolean;
  other_models: string[];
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
  /** Of a serial port. */
  device?: string;
  /** Of an ESPHome device's. */
  name?: string;
  display: string | null;
}

/** What is probed, or added. */
interface Target {
  port: string;
  encryption_key?: string;
}

/** Without `show`, it has no value. */
interface Widget {
  parts: HTMLElement[];
  show?: (value: Value) => void;
}

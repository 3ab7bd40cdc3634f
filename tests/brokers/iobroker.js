// Runs the server of ioBroker's MQTT adapter on loopback: node iobroker.js PACKAGE_FOLDER PORT SETTINGS_AS_JSON
//
// The adapter's main.js isn't run: it needs a whole ioBroker, and asks a public host for this machine's address. What
// the server uses of ioBroker is a database of objects and states, which here is a file in the working folder.
const fs = require("node:fs");
const path = require("node:path");

const [home, port, settings] = process.argv.slice(2);
const NAMESPACE = "mqtt.0";
const FILE = "iobroker.json";

const database = fs.existsSync(FILE) ? JSON.parse(fs.readFileSync(FILE, "utf8")) : { objects: {}, states: {} };
process.on("SIGTERM", () => {
  fs.writeFileSync(FILE, JSON.stringify(database));
  process.exit();
});

const own = (id) => (id.startsWith(`${NAMESPACE}.`) ? id : `${NAMESPACE}.${id}`);
const calls = {
  getForeignObject: (id) => database.objects[id],
  getObject: (id) => database.objects[own(id)],
  setForeignObject: (id, object) => void (database.objects[id] = { ...object, _id: id }),
  setObject: (id, object) => calls.setForeignObject(own(id), object),
  extendObject: (id, change) => void Object.assign(database.objects[own(id)].common, change.common),
  // The server itself puts each value into the states that it is given.
  setForeignState: () => {},
  setState: () => {},
  getStates: () => ({}),
};

const { native: defaults } = require(path.join(home, "io-package.json"));
const { databaseDelay = 1, ...changed } = JSON.parse(settings);
const adapter = {
  namespace: NAMESPACE,
  config: { ...defaults, ...changed, type: "server", bind: "127.0.0.1", port: Number(port) },
  log: { silly() {}, debug() {}, info: console.log, warn: console.log, error: console.log },
  setTimeout,
  clearTimeout,
  terminate: process.exit,
};
// Each call has a promise or a callback for its answer, which takes a moment as a real database's does.
for (const [name, call] of Object.entries(calls)) {
  adapter[name] = adapter[`${name}Async`] = (...args) => {
    const callback = typeof args.at(-1) === "function" ? args.pop() : () => {};
    const answer = new Promise((resolve) => setTimeout(() => resolve(call(...args)), databaseDelay));
    answer.then((result) => callback(null, result));
    return answer;
  };
}

const compiled = path.join(home, "build/lib/MQTTServer.js");
const Server = fs.existsSync(compiled) ? require(compiled).default : require(path.join(home, "lib/server.js"));
new Server(adapter, database.states);

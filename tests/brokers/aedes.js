// Runs Aedes with its defaults on loopback: node aedes.js FOLDER_WITH_NODE_MODULES PORT
const { createServer } = require("node:net");

const [home, port] = process.argv.slice(2);

import(require.resolve("aedes", { paths: [home] })).then(async ({ Aedes }) => {
  const broker = await Aedes.createBroker();
  createServer(broker.handle).listen(Number(port), "127.0.0.1");
});

// The engine on a thread of its own. The first message is the compiled module, and each later one a request.

import instantiate, { Engine } from "#engine";

/** @type {Promise<Engine> | undefined} */
let engine;

self.onmessage = async ({ data }) => {
  if (!engine) {
    engine = instantiate({ module_or_path: data }).then(() => new Engine());
    return;
  }
  try {
    self.postMessage(JSON.parse((await engine).answer(data)));
  } catch (error) {
    // After a trap, as when the browser has no more memory to give, the engine cannot be used again.
    self.postMessage({ crash: String(error) });
  }
};

// Preloaded into Windows Node under Wine, which cannot open a Linux pipe as a stream, but can read and write it as a file.
const fs = require("node:fs");
const { Writable } = require("node:stream");
const { isMainThread } = require("node:worker_threads");

function writerTo(fd) {
  return new Writable({
    write(chunk, _encoding, done) {
      try {
        for (let at = 0; at < chunk.length;) at += fs.writeSync(fd, chunk, at);
      } catch (error) {
        return done(error);
      }
      done();
    },
  });
}

function fallBackOnFile(name, fd) {
  const { get } = Object.getOwnPropertyDescriptor(process, name);
  let stream;
  const open = () => {
    try {
      return get.call(process);
    } catch {
      const plain = fd ? writerTo(fd) : fs.createReadStream(null, { fd, autoClose: false });
      return Object.assign(plain, { fd });
    }
  };
  Object.defineProperty(process, name, {
    configurable: true,
    enumerable: true,
    get: () => (stream ??= open()),
  });
}

if (isMainThread) ["stdin", "stdout", "stderr"].forEach(fallBackOnFile);

// Some tests count the modules that the product loads.
delete require.cache[__filename];

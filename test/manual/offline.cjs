// Preloaded into each Node that an example starts, so that one which names a site fails and reaches nobody.
require('node:net').Socket.prototype.connect = () => {
  throw new Error('the examples run offline: add a stand-in, or mark this one with skip');
};

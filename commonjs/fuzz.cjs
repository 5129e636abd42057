const { inThread } = require('./thread.cjs');

exports.fuzz = inThread('fuzz/index.js', 'fuzz');
exports.replay = inThread('fuzz/index.js', 'replay');
exports.assertConforms = inThread('fuzz/index.js', 'assertConforms');

const { inThread } = require('./thread.cjs');

exports.bench = inThread('bench/index.js', 'bench');
exports.compare = inThread('bench/index.js', 'compare');

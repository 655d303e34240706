// Preloaded into fss, this tells a test when a signal can be sent without a race.
process.on('newListener', (event) => {
  if (event === 'SIGTERM') setImmediate(() => process.stderr.write('listening\n'));
});

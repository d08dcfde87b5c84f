let context, playing;

/** Plays float32 samples in place of whatever is playing. With none, it only stops. */
export function play(bytes, rate) {
  playing?.stop();
  playing = null;
  if (!bytes) return;
  context ??= new AudioContext();
  const samples = new Float32Array(bytes.buffer);
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: rate });
  buffer.copyToChannel(samples, 0);
  playing = new AudioBufferSourceNode(context, { buffer });
  playing.connect(context.destination);
  playing.start();
}

// The buzzer. A browser stays silent until someone has touched the page.

// Pitch in Hz, beeps in a burst, and seconds between bursts.
const CALLS = { alarm: [880, 3, 2], warning: [620, 2, 6] };

const audio = new AudioContext();
let lastBurstS = -Infinity;

audio.addEventListener("statechange", () => dispatchEvent(new Event("redraw")));
for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => audio.resume());

export const isBlocked = () => audio.state !== "running";

/** Call at least once a second with the level that wants attention, if one does. */
export function keepSounding(level) {
  if (!level) lastBurstS = -Infinity;
  else if (!isBlocked() && audio.currentTime - lastBurstS > CALLS[level][2] - 0.3) burst(level);
}

export function burst(level) {
  const [frequency, beeps] = CALLS[level];
  lastBurstS = audio.currentTime;
  for (let i = 0; i < beeps; i++) {
    const startS = lastBurstS + 0.05 + 0.28 * i;
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
    tone.start(startS);
    tone.stop(startS + 0.18);
  }
}

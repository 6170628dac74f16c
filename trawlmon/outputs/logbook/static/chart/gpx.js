// Marks from a plotter's GPX file.

import { ask, tell } from "../../dialogs.js";
import { post } from "../api.js";
import { counted, grouped } from "./words.js";

// A browser hears no refusal until it has sent the whole file.
const MOST_MB = 20;

/** Asks which marks to warn of, and says what came of it. Resolves to how many were added. */
export async function importGpx(file) {
  if (file.size > MOST_MB * 1e6) {
    const why = `It is larger than ${MOST_MB} MB. Export the waypoints without tracks.`;
    tell(`${file.name} was not imported`, why);
    return 0;
  }
  let result;
  const sent = await ask({
    title: `Import ${file.name}`,
    hint:
      "Which of its marks should warn when the net heads for them? " +
      "“Hazards” are snags and those with a wreck, rock or danger symbol.",
    others: { None: "none", All: "all" },
    verb: "Hazards",
    async accept(warn = "hazards") {
      try {
        const body = file.slice(0, file.size, "application/gpx+xml");
        result = await post(`marks.gpx?warn=${warn}`, body);
      } catch (error) {
        return error.message;
      }
    },
  });
  if (!sent) return 0;
  const { added, warned_of, already_there, without_position, tracks_and_routes } = result;
  const sentences = [
    added && `${warned_of ? grouped(warned_of) : "None"} of them will be warned of.`,
    already_there && `Already there: ${counted(already_there, "mark")}.`,
    without_position && `Passed over, with no position: ${counted(without_position, "waypoint")}.`,
    tracks_and_routes && `Tracks and routes passed over: ${tracks_and_routes}.`,
  ];
  tell(`${counted(added, "mark")} added`, sentences.filter(Boolean).join(" "));
  return added;
}

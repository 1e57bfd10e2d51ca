// What the page says about each state of the signal: a tone, a name and what to do.

export const ADVICE = {
  good: ["normal", gettext("Good signal"), gettext("Keep still and breathe normally.")],
  settling: ["running", gettext("Checking the signal"), gettext("Keep still and breathe normally.")],
  off: ["attention", gettext("Electrode off"), gettext("Check that every electrode touches the skin and that its wire is in.")],
  moving: ["borderline", gettext("Keep still"), gettext("The trace is jumping. Rest the arms and do not talk.")],
  noisy: ["borderline", gettext("Noisy signal"), gettext("Relax the arms, and move the wires away from mains cables.")],
  beatless: ["attention", gettext("No clear beats"), gettext("Look at the person first, then check the electrodes.")],
  starting: ["running", gettext("Starting"), gettext("Waiting for the recorder’s first samples.")],
  stopping: ["running", gettext("Saving"), gettext("Waiting for the recorder’s last samples.")],
  trouble: ["attention", gettext("No signal"), ""],
  silent: ["unreadable", gettext("No contact with the recorder"), gettext("Leave the electrodes on. If only the network is down, it records on and nothing is lost.")],
  unlinked: ["unreadable", gettext("No contact with the server"), gettext("Leave the electrodes on: the recording does not depend on this page. Trying again…")],
};

"""A finding's sentence, made from its data. Pass a `translate` to have it in another language."""

from collections.abc import Callable, Iterable

from analysis.result import Finding
from analysis.signals.leads import spelled


def gettext_noop(message: str) -> str:
    """Mark a message for gettext's tools. It is translated when a sentence is made."""
    return message


RETAKE = gettext_noop("Check the electrodes, rest the arms, keep still and record again.")
RECORD_LEAD_I = gettext_noop("Record lead I, at rest.")
GET_HELP = gettext_noop("If the person feels unwell, get medical help first.")
EPISODE = gettext_noop("From {start} to {end}: {sentence}")

# A value's name stands in braces. `start`, `end` and `lead` come from the finding's place.
SENTENCES = {
    "ventricular_fibrillation": gettext_noop(
        "Ventricular flutter or fibrillation for {seconds:.0f} s, from {start}."
    ),
    "ventricular_tachycardia": gettext_noop(
        "Ventricular tachycardia for {seconds:.1f} s, from {start}."
    ),
    "av_block": gettext_noop(
        "Second-degree AV block from {start} to {end}: not every P wave is followed by a beat."
    ),
    "atrial_fibrillation": gettext_noop(
        "Atrial fibrillation: the beats are irregular, and no P wave leads them."
    ),
    "atrial_flutter": gettext_noop("Atrial flutter: fast, even waves take the place of P waves."),
    "escape_rhythm": gettext_noop(
        "The beats are slow, and no steady P wave leads them, as in complete block or another "
        "escape rhythm. Or the P wave is too small to see: keep still, and record again."
    ),
    "supraventricular_run": gettext_noop(
        "A supraventricular run for {seconds:.1f} s, from {start}."
    ),
    "bigeminy": gettext_noop(
        "Bigeminy from {start} to {end}: every second beat is a ventricular extrasystole."
    ),
    "trigeminy": gettext_noop(
        "Trigeminy from {start} to {end}: every third beat is a ventricular extrasystole."
    ),
    "couplets": gettext_noop("Couplets, or two ventricular beats in a row: {count}."),
    "fast_oscillation": gettext_noop(
        "At {start} the beats give way to a fast oscillation. That is movement, or ventricular "
        "flutter: see the strip."
    ),
    "st_elevation": gettext_noop("The ST segment is elevated by {mv:.2f} mV."),
    "st_depression": gettext_noop("The ST segment is depressed by {mv:.2f} mV."),
    "pause": gettext_noop("No beat comes for {seconds:.1f} s at {start}."),
    "run_of_extrasystoles": gettext_noop(
        "At {start}, {beats} beats in a row are early or misshapen, at {bpm:.0f} a minute."
    ),
    "irregular_rhythm": gettext_noop(
        "The rhythm may be atrial fibrillation or flutter, but this recording does not settle it. "
        "Keep still, and record again."
    ),
    "paced": gettext_noop("Sharp spikes lead the beats, as from a pacemaker."),
    "pre_excitation": gettext_noop(
        "The PR interval is short, {pr_ms:.0f} ms, and the QRS complex starts slowly, as with the "
        "delta wave of pre-excitation."
    ),
    "inferior_infarction": gettext_noop(
        "Inferior infarction, of unknown age: Q waves or lost R waves in {lead}."
    ),
    "anterior_infarction": gettext_noop(
        "Anterior infarction, of unknown age: Q waves or lost R waves in {lead}."
    ),
    "lateral_infarction": gettext_noop("Lateral infarction, of unknown age: Q waves in {lead}."),
    "brugada_pattern": gettext_noop(
        "Brugada pattern: in {lead} the ST segment falls from {j_mv:.2f} mV to a negative T wave."
    ),
    "left_bundle_branch_block": gettext_noop(
        "Left bundle-branch block: the QRS complex lasts {qrs_ms:.0f} ms ({lead})."
    ),
    "right_bundle_branch_block": gettext_noop(
        "Right bundle-branch block: the QRS complex lasts {qrs_ms:.0f} ms ({lead})."
    ),
    "incomplete_right_block": gettext_noop(
        "Incomplete right bundle-branch block: the QRS complex lasts {qrs_ms:.0f} ms ({lead})."
    ),
    "left_anterior_block": gettext_noop(
        "Left anterior fascicular block: the axis is {axis_deg:.0f}°."
    ),
    "left_posterior_block": gettext_noop(
        "Left posterior fascicular block, unless the right heart is enlarged: the axis is "
        "{axis_deg:.0f}°."
    ),
    "left_axis_deviation": gettext_noop("The axis deviates to the left: {axis_deg:.0f}°."),
    "right_axis_deviation": gettext_noop("The axis deviates to the right: {axis_deg:.0f}°."),
    "left_ventricular_hypertrophy": gettext_noop(
        "Left ventricular hypertrophy: {criterion} is {mv:.2f} mV ({lead}; limit {limit_mv:g})."
    ),
    "high_voltage": gettext_noop(
        "The voltage is high, with no other sign of hypertrophy: {criterion} is {mv:.2f} mV "
        "({lead}; limit {limit_mv:g})."
    ),
    "right_ventricular_hypertrophy": gettext_noop(
        "Right ventricular hypertrophy: R in V1 is {mv:.2f} mV, and taller than S is deep."
    ),
    "left_atrial_enlargement": gettext_noop(
        "Left atrial enlargement: the P wave lasts {p_ms:.0f} ms, and ends deep in V1."
    ),
    "right_atrial_enlargement": gettext_noop(
        "Right atrial enlargement: the P wave is {mv:.2f} mV tall in II."
    ),
    "early_repolarisation": gettext_noop(
        "The J point is raised by {j_mv:.2f} mV under a tall T wave, as in early repolarisation."
    ),
    "abnormal_pattern": gettext_noop(
        "Taken together, the leads resemble ECGs that cardiologists call abnormal (score "
        "{score:.2f}), most of all those with {pattern}."
    ),
    "short_qtc": gettext_noop(
        "The corrected QT interval is short: {qtc_ms:.0f} ms by Fridericia's formula, and "
        "{qtc_bazett_ms:.0f} ms by Bazett's."
    ),
    "lead_unreadable": gettext_noop("Left out, as flat or noisy: {lead}."),
    "not_judged": gettext_noop(
        "A wall of the heart is judged from two leads that face it. This recording cannot rule "
        "out an infarction in these walls: {walls}."
    ),
    "wide_qrs": gettext_noop("The QRS complex is wide: {qrs_ms:.0f} ms."),
    "long_qtc": gettext_noop(
        "The corrected QT interval is long: {qtc_ms:.0f} ms by Fridericia's formula (limit "
        "{limit_ms:.0f}), and {qtc_bazett_ms:.0f} ms by Bazett's (limit {bazett_limit_ms:.0f})."
    ),
    "slow_rate": gettext_noop("The heart rate is slow: {bpm} beats a minute."),
    "fast_rate": gettext_noop("The heart rate is fast: {bpm} beats a minute."),
    "dropped_beat": gettext_noop(
        "A beat is missing before {end}: the interval there is about twice the usual one."
    ),
    "repolarisation_score": gettext_noop(
        "The repolarisation score is {score:.2f}, at or above its threshold of {threshold:.2f}: "
        "the cycle resembles those seen in ischaemia."
    ),
    "score_borderline": gettext_noop(
        "The repolarisation score is raised, {score:.2f}, but under its threshold of "
        "{threshold:.2f}."
    ),
    "inverted_t": gettext_noop("The T wave is inverted."),
    "upright_t_in_avr": gettext_noop("The T wave is upright; in aVR it should point down."),
    "deep_q": gettext_noop("There is a Q wave of {q_ms:.0f} ms."),
    "frequent_extrasystoles": gettext_noop(
        "Extrasystoles are frequent: {count} of {readable} readable beats."
    ),
    "mixed_shapes": gettext_noop("{count} of {readable} readable beats have another shape."),
    "flat_stretch": gettext_noop(
        "The trace is flat for {seconds:.0f} s at {start}: an electrode came off, or the heart "
        "paused."
    ),
    "symmetric_t": gettext_noop(
        "The T wave has lost its usual slow rise and fast fall: β_T is {beta_t:.2f}, and the "
        "threshold is {threshold:g}."
    ),
    "beta_t_borderline": gettext_noop(
        "β_T is {beta_t:.2f}, too near the threshold of {threshold:g} to tell: it lies between "
        "{low:.2f} and {high:.2f}."
    ),
    "biphasic_t": gettext_noop("The T wave is biphasic: it swings both ways."),
    "flat_t": gettext_noop("The T wave is flat."),
    "tall_t": gettext_noop("The T wave is unusually tall: {mv:.2f} mV."),
    "long_pr": gettext_noop("The PR interval is long: {pr_ms:.0f} ms, as in first-degree block."),
    "short_pr": gettext_noop("The PR interval is short: {pr_ms:.0f} ms."),
    "st_t_not_judged": gettext_noop("This recorder does not show the ST segment and T wave truly."),
    "low_voltage": gettext_noop("The QRS complex is very small: {mv:.2f} mV."),
    "too_short": gettext_noop(
        "The recording lasts {seconds:.1f} s. It must last at least {least_s:.0f} s; record for "
        "30 to 60 s if you can."
    ),
    "sampling_rate_too_low": gettext_noop(
        "The sampling rate of {rate_hz:g} Hz is too low for β_T and the shape of the waves. "
        "Record at 100 Hz or more; 250 Hz is better."
    ),
    "flat_line": gettext_noop("The trace is flat or missing."),
    "mains_hum": gettext_noop(
        "The trace holds mains hum and no heartbeat. Check the electrodes, move away from power "
        "cables and chargers, and record again."
    ),
    "no_heartbeat": gettext_noop("No heartbeat can be told from the noise."),
    "too_noisy": gettext_noop("The trace is too noisy for its rhythm to be read."),
    "too_few_cycles": gettext_noop("Too few whole cycles are alike to be averaged."),
    "too_little_signal": gettext_noop("Only {readable_s:.0f} of {seconds:.0f} s can be read."),
    "no_beta_t": gettext_noop("β_T cannot be measured. {reason} {advice}"),
    "other_lead": gettext_noop("No heartbeat was found in {skipped}; this is {lead}."),
    "derived_lead": gettext_noop("Lead {lead} was worked out from leads I and II."),
    "electrodes_swapped": gettext_noop(
        "All the waves point down, so the electrodes may be swapped. β_T is the same either way. "
        "Flip the polarity, or check them and record again."
    ),
    "negative_qrs": gettext_noop("The QRS complex points down."),
    "secondary_changes": gettext_noop(
        "A wide, paced or pre-excited complex changes the ST segment, the T wave, the QT interval "
        "and β_T by itself, so these are not judged."
    ),
    "rule_outside_lead_i": gettext_noop(
        "The {threshold:g} rule was made for lead I, and this is not known to be lead I."
    ),
    "rule_outside_rest": gettext_noop(
        "The {threshold:g} rule holds at rest only. Healthy people pass it after exertion, so "
        "here it does not count towards the verdict."
    ),
    "uncalibrated": gettext_noop(
        "The signal has no calibration, so the ST level and the heights of the waves are not "
        "judged."
    ),
    "high_pass_undone": gettext_noop(
        "The recorder's {hz:g} Hz high-pass filter was undone before the waves were measured."
    ),
    "high_pass_distorts": gettext_noop(
        "The recorder's filter bends the ST segment and the T wave, and cannot be undone. Only "
        "a gross change in them is judged, and neither β_T nor the score."
    ),
    "clipped": gettext_noop(
        "The peaks are clipped by the recorder's range, so the QRS complex is taller than shown. "
        "Lower the gain if it can be set."
    ),
    "extrasystoles": gettext_noop("Extrasystoles found and left out of the average: {count}."),
    "signal_left_out": gettext_noop("{seconds:.1f} s of noisy or missing signal were left out."),
}
# Said next, where the finding has that value and it is true.
ADDITIONS = {
    "territories": gettext_noop("Territory: {territories} ({lead})."),
    "in_leads": gettext_noop("Seen in {lead}."),
    "reciprocal": gettext_noop("There is reciprocal depression in {reciprocal}."),
    "is_acute": gettext_noop("This may be an acute infarction."),
    "is_by_pattern": gettext_noop(
        "That falls short of the criteria, but the leads as a whole look like it."
    ),
    "is_outweighed": gettext_noop("It reads lead I alone, and the other leads do not bear it out."),
    "hides_a_wall": gettext_noop("Check those electrodes, and record again."),
    "lacks_chest_leads": gettext_noop("Without V1, a bundle-branch block cannot be named."),
    "episode_bpm": gettext_noop("The rate is {episode_bpm} a minute."),
    "is_repeated": gettext_noop("There are {count} such episodes."),
    "ventricular": gettext_noop("Ventricular ones: {ventricular}."),
    "part_percent": gettext_noop("This holds for {part_percent} % of the beats."),
    "is_clustered": gettext_noop("Six or more come within one minute."),
    "q_mv": gettext_noop("It is {q_mv:.2f} mV deep."),
    "is_lead_unknown": gettext_noop("The lead is not known; in a few leads that is normal."),
    "is_backed": gettext_noop("The repolarisation score points the same way."),
    "departs_from_norm": gettext_noop("It also departs from this person's norm."),
    "is_alone": gettext_noop("By itself, that is common in healthy people."),
    "is_after_exertion": gettext_noop("It holds at rest only, so here it does not count."),
}
ADVICE = {
    "flat_line": (RETAKE, GET_HELP),
    "no_heartbeat": (RETAKE, GET_HELP),
    "too_noisy": (RETAKE, GET_HELP),
    "too_few_cycles": (RETAKE, GET_HELP),
    "too_little_signal": (RETAKE,),
}
# Said in place of a code's own sentence, where the finding has that value.
OTHERWISE = {
    "is_complete": gettext_noop(
        "Complete AV block from {start} to {end}: the P waves and the beats each keep their own "
        "time."
    ),
    "cables": gettext_noop(
        "The cables of the {cables} seem to be swapped. The leads were read as if they were in "
        "place, and are drawn as recorded. Check the cables, and record again."
    ),
}
# Values that are words themselves, or lists of them.
WORDED_VALUES = ("reason", "advice", "criterion", "pattern", "cables", "territories", "walls")


def sentence(found: Finding, translate: Callable[[str], str] = str) -> str:
    fields = {"lead": _listed(found.leads, spelled), **found.values}
    fields |= {name: _listed(fields[name], translate) for name in WORDED_VALUES if name in fields}
    fields["reciprocal"] = _listed(fields.get("reciprocal", ()), spelled)
    fields |= {"start": clock(found.start_s or 0), "end": clock(found.end_s or 0)}
    additions = (text for name, text in ADDITIONS.items() if found.values.get(name))
    others = (text for name, text in OTHERWISE.items() if found.values.get(name))
    parts = (next(others, SENTENCES[found.code]), *additions, *ADVICE.get(found.code, ()))
    said = " ".join(translate(part).format_map(fields) for part in parts)
    if found.values.get("is_episode"):
        return translate(EPISODE).format_map(fields | {"sentence": said})
    return said


def _listed(words: str | Iterable[str], said: Callable[[str], str]) -> str:
    return ", ".join(map(said, [words] if isinstance(words, str) else words))


def clock(time_s: float) -> str:
    """Return a time into the recording as 4:05 or 1:04:05."""
    minutes, seconds = divmod(int(time_s), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"

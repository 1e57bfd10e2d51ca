"""Which statements cannot wait. The sentences are model-labelled."""

import pytest

from analysis.formats.machine.acute import acute_term

ACUTE = """** ** ACUTE MI / STEMI ** **
*** Critical Test Result: High HR
Inferior infarct, possibly acute
Anterior infarct, age undetermined, possibly acute
Cannot rule out acute myocardial infarction
Acute MI cannot be ruled out
Acute MI is not excluded
Old inferior infarct, acute anterior infarct
Anterior STEMI, old inferior infarct
Non-STEMI
Non ST elevation MI
Lateral injury pattern
Non-sustained ventricular tachycardia
No P waves, ventricular tachycardia
Ventricular tachycardia, absent P waves
Ventricular tachycardia has replaced Sinus rhythm
Ventricular fibrillation
Wide QRS tachycardia
Sinus rhythm with complete heart block and no escape
Complete heart block, no longer paced
AV block, complete (third-degree)
Sinus rhythm with 3rd degree A-V block
Acute MI, ventricular tachycardia no longer present
IMI_AC
Akuter Vorderwandinfarkt nicht ausgeschlossen
AV-Block III
Kammerflimmern
Infarctus inférieur, peut-être aigu
Bloc auriculo-ventriculaire complet
Infarto agudo de miocardio
FIBRILACION VENTRICULAR
INFARTO MIOCARDICO ACUTO
Острый инфаркт миокарда
Гострий інфаркт міокарда
Повна АВ-блокада"""

NOT_ACUTE = """Normal sinus rhythm
Anterior infarct, age undetermined
Inferior infarct, old
Subacute inferior infarct
Old infarct, no acute changes
Inferior infarct, not acute
No evidence of acute MI or STEMI
Does not meet STEMI criteria
Acute MI is no longer present
Criteria for acute inferior infarct are no longer present
Acute MI ruled out
Old anterior STEMI
Injury pattern, age undetermined
Sinus rhythm has replaced Ventricular tachycardia
Supraventricular tachycardia
Supra-ventricular tachycardia
SVT
Atrial fibrillation with rapid ventricular response
Complete right bundle branch block
Incomplete AV block
AV block II
Q waves in II, III, aVF
ST elevation, consider early repolarization, pericarditis, or injury
T wave abnormality, consider lateral ischemia
Acute abdomen
AMI_OL
VTACH_NE
Kein Hinweis auf akuten Infarkt
Supraventrikuläre Tachykardie
Pas de signe d'infarctus aigu
Sin signos de isquemia aguda
Tachicardia sopraventricolare
Наджелудочковая тахикардия
Нет признаков острого инфаркта"""


@pytest.mark.parametrize("statement", ACUTE.splitlines())
def test_what_cannot_wait_is_acute_even_in_doubt(statement):
    assert acute_term(statement)


@pytest.mark.parametrize("statement", NOT_ACUTE.splitlines())
def test_what_is_denied_past_or_mild_is_not(statement):
    assert acute_term(statement) is None

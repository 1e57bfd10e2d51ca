"""Whether a machine's statement speaks of something that cannot wait.

It knows English, German, French, Spanish, Italian, Russian and Ukrainian. A doubt ("possibly",
"cannot rule out") counts as acute, and only a denial that plainly belongs to the term cancels it.
"""

import re
import unicodedata


def _any_of(*patterns: str) -> str:
    return rf"(?<![^\W_])(?:{_without_accents('|'.join(patterns))})(?![^\W_])"


def _without_accents(text: str) -> str:
    """Keep every letter in its place, so that a match can be quoted from the original."""
    return "".join(unicodedata.normalize("NFD", letter)[0] for letter in text)


# Acute only together with one of `_ILLNESS`, in either order.
_ACUTE = _any_of(
    r"(?<!sub-)(?<!sub )(?:hyper)?acute|akut\w*|aigu[eë]?s?|agud[oa]s?|acut[oai]",
    r"г?остр(?:ый|ая|ое|ого|ой|ий|а|е|ої|ейш\w+)",
)
_ILLNESS = _any_of(
    r"\w*infar[ck]?t\w*|mi|idm|isch\w+|isquemi\w+|injury|coronar\w+|\w*koronar\w+|peri[ck]ardit\w+",
    r"lésions?|lesion[ei]|embol\w+|t waves?|инфаркт\w*|інфаркт\w*|им|ім|ишеми\w+|ішемі\w+",
    r"коронар\w+|повреждени\w+|ушкодженн\w+",
)
_GRAVE = _any_of(
    # Infarction and injury. With early repolarisation, GE lists injury for a mostly healthy ECG.
    r"(?:n|non[- ]?)?stemi|scacest|iamcest|st-hebungsinfarkt",
    r"(?:non[- ])?st[- ](?:segment )?elevation (?:mi|myocardial infarction)",
    r"(?<!pericarditis, or )(?<!pericarditis or )injury",
    r"critical (?:test )?(?:result|value)s?|kritischer (?:wert|befund)",
    # Ventricular arrhythmias and arrest.
    r"(?<!supra-)(?<!supra )ventricular (?:tachycardia|fibrillation|flutter|standstill)",
    r"(?:ns)?vt|v[- ]?(?:tachy?|fib)|(?<!a )vf|vflt|torsades?|as[yi]stol(?:e|ie|ia)",
    r"(?:wide|broad)[- ](?:qrs|complex)(?: complex)? tachycardia",
    r"kammer(?:tachykardie|flimmern|flattern)|ventrikul(?:ä|ae)re tachykardie",
    r"(?:tachycardie|fibrillation) ventriculaire|(?:taquicardia|fibrilación) ventricular",
    r"(?:tachicardia|fibrillazione) ventricolare|асистол\w+",
    r"(?:желудочков|шлуночков)\w+ тах[иі]кард\w+|ф[иі]брилл?яц\w+ (?:желудочков|шлуночків)",
    # Complete heart block.
    r"(?:complete|(?:third|3rd)[- ]degree)(?: \(\w+\))? (?:heart|a-?v|atrio-?ventricular) block",
    r"(?:a-?v|heart)[- ]block,? \(?(?:complete|third|3rd|iii|3\.? ?(?:grades|°))|3avb",
    r"(?:totaler|kompletter) av-block",
    r"(?:bav|bloc (?:av|\w+-ventriculaire)) (?:complet|iii|du 3\w*)",
    r"(?:bloqueo|blocco) (?:av|a\w+ventric\w+) (?:completo|d[ei] (?:tercer|terzo|iii) grado)",
    r"по[лв]ная? (?:ав|av|атр[иі]овентрикулярная?)[- ]блокада|(?:ав|av)[- ]блокада (?:iii|3)",
    # The codes of SCP-ECG: an infarction with the modifier "acute", or an injury.
    r"[a-z]{0,3}mi(?:_[a-z]{2})*_ac|inj(?:as|al|in|la|il)",
)
_TERM = re.compile(f"(?P<acute>{_ACUTE})|{_GRAVE}", re.IGNORECASE)
_ILL = re.compile(_ILLNESS, re.IGNORECASE)

# What may stand between a term and its denial.
_BETWEEN = _any_of(
    _ACUTE,
    _ILLNESS,
    _GRAVE,
    r"an?|any|or|of|for|is|are|was|has|been|now|the|meet|evidence|signs?|criteria|pattern",
    r"myocardial|(?:antero|infero|postero)?(?:lateral|septal)|anterior|inferior|posterior",
    r"hinweis|anhalt|zeichen|auf|für|einen|eines|ist|oder|de|d|du|signes?|myocarde|ou",
    r"signos|evidencia|miocardio|segni|di|o|признаков|данных|за|ознак|м[иі]окарда",
)
_NO = _any_of(
    r"no|not|non|nor|without|negative|replaced|no longer|history|kein\w*|ohne|nicht|pas|sans",
    r"aucun|absence|sin|senza|nessun\w*|нет|без|немає",
)
_GONE = _any_of(
    r"no longer(?: (?:present|seen|evident|met|noted))?|not (?:present|seen|met|found|detected)",
    r"absent|resolved|ruled out|excluded|ausgeschlossen|nicht mehr(?: \w+)?|a disparu",
    r"n.est plus présente?|ya no (?:está presente|se observa)|non (?:è )?più presente",
    r"не выявлен\w*|не виявлен\w*|нет|немає",
)
_OLD = _any_of(r"old|remote|prior|previous|age (?:undetermined|indeterminate)")
_CLAUSE_ENDS = r"\s*(?:$|[.,;)*<])"
_DENIAL_BEFORE = re.compile(rf"{_NO}(?:[ '’-](?>{_BETWEEN}))*[ '’-]$", re.IGNORECASE)
_DENIAL_AFTER = re.compile(
    rf"(?:[ /](?>{_BETWEEN}))*[ ,:(]+{_GONE}{_CLAUSE_ENDS}|(?:_[a-z]{{2}})*_ne\b", re.IGNORECASE
)
_OLD_BEFORE = re.compile(rf"{_OLD}(?: (?>{_BETWEEN}))? $", re.IGNORECASE)
_OLD_AFTER = re.compile(rf"(?: pattern)?[ ,(]+{_OLD}{_CLAUSE_ENDS}", re.IGNORECASE)


def acute_term(statement: str) -> str | None:
    """Return the words that make the statement acute, if any do."""
    plain = _without_accents(statement)
    illness = _ILL.search(plain)
    for term in _TERM.finditer(plain):
        before, after = plain[: term.start()], plain[term.end() :]
        if _DENIAL_BEFORE.search(before) or _DENIAL_AFTER.match(after):
            continue
        words = statement[term.start() : term.end()]
        if not term["acute"]:
            if not (_OLD_BEFORE.search(before) or _OLD_AFTER.match(after)):
                return words
        elif illness:
            return f"{words} {statement[illness.start() : illness.end()]}"
    return None

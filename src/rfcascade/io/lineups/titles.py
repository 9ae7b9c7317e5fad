"""What the title of a column, or the label beside a lone value, means. In English, German, French and Spanish."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from rfcascade import caps, units
from rfcascade.io import tables

GAINS = ("gain", "loss", "linear_gain")
NOISES = ("nf", "noise_factor", "noise_temperature")
#: The keys at the input and at the output, for each title that leaves the port open.
PORTS = {"ip3": ("iip3", "oip3"), "ip2": ("iip2", "oip2"), "p1db": ("ip1db", "op1db")}
POINTS = (*PORTS, *(key for pair in PORTS.values() for key in pair))
#: The keys that hold a number for each stage.
FIGURES = (*GAINS, *NOISES, *POINTS)
TEXTS = ("name", "description", "part", "type", "notes")
SETTINGS = ("power", "bandwidth", "frequency", "source_temperature", "required_snr", "ambient", "intermod")

_LONGEST = 200
#: Every name of the longest chain is looked at several times.
_REMEMBERED = 2 * caps.STAGES
#: Phrases and the one word that stands for each, in the order that they are tried.
_PHRASES = {
    "op1db ": r"(?:p ?out|out(?:put)? power) (?:at )?pcomp(?: compression)?",
    "ip1db ": r"(?:p ?in|in(?:put)? power) (?:at )?pcomp(?: compression)?",
    "other": r"g t|return loss|noise (?:power|level|density|voltage|contribution)|phase noise|path loss|power loss"
    r"|(?:out|output) (?:signal )?(?:power|level)|gain (?:products?|prod|before|ahead|range|step)|p ?out",
    "beyond": r"beyond (?:the )?plain cascade",
    "source_temperature": r"(?:source|antenna|ant) (?:noise )?temp(?:erature)?|t ?(?:ant|source)|antennentemperatur",
    "system_temperature": r"system (?:noise )?temp(?:erature)?|t ?sys|ts",
    "ambient": r"ambient(?: temp(?:erature)?)?|phys(?:ical)? temp(?:erature)?|t ?(?:amb|phys)|umgebungstemperatur",
    "bandwidth": r"(?:noise |signal |channel )?(?:band ?width|bw)|(?:rausch)?bandbreite|bande passante|ancho de banda",
    "required_snr": r"(?:required|req|min|minimum) snr|snr (?:required|req|min)",
    "power": r"(?:input|in) (?:signal )?(?:power|level)|input signal|(?:power|signal) in(?:put)?|p ?in"
    r"|eingangs(?:leistung|pegel)|puissance d entree|potencia de entrada",
    "frequency": r"(?:(?:input|rf|cent(?:er|re)|operating) )?freq(?:uency|uenz|uence)?",
    "intermod": r"intermod",
    "noise_floor": r"noise floor",
    "sfdr": r"sfdr",
    "dc_power": r"dc (?:power|pwr)|p ?dc|(?:supply power|power consumption)|leistungsaufnahme|consommation",
    "noise_temperature": r"(?:noise|eff|effective|equivalent) (?:noise )?temp(?:erature)?|t ?(?:e|n|eq|eff|noise)"
    r"|noise t|rauschtemperatur|temperature de bruit|temperatura de ruido",
    "noise_factor": r"noise factor|rauschfaktor",
    "nf": r"noise ?fig(?:ure)?|n ?f(?:50)?|fn|rausch(?:zahl|mass|en)|(?:facteur|figure) de bruit"
    r"|(?:figura|factor) de ruido|(?:cifra|figura) di rumore|noise|bruit|噪声系数|雑音指数",
    **{f"{port}ip{n}": rf"{port} ?ip ?{n}|ip ?{n} ?{port}" for port in "io" for n in "32"},
    "iip3 ": r"itoi|i i p 3|in(?:put)?ip3",
    "oip3 ": r"otoi|o i p 3|(?:op|out|output) ?ip3",
    "ip3": r"ip ?3(?:rd order)?|toi"
    r"|(?:third|3rd) order(?: (?=in |out |input|output)| intercept)(?: point)?|intercept(?: point)?"
    r"|point d interception",
    "ip2": r"ip ?2|soi",
    "ip1db": r"i ?pcomp|pcomp i|icp ?1?",
    "op1db": r"o ?pcomp|pcomp o|ocp ?1?",
    "p1db": r"pcomp(?: compression)?(?: point)?|(?:point de )?compression(?: point)?|kompression(?:spunkt)?",
    "gain": r"gain|amplification|g ?[apt]|g l|verst(?:a|ae)rkung|gewinn|ganancia|ganho|guadagno"
    r"|s ?21|增益|利得",
    "loss": r"(?:insertion |ins )?loss(?:es)?|[ic]l|att(?:en(?:uation)?|n)?|(?:einf(?:u|ue)ge)?d(?:a|ae)mpfung"
    r"|verluste?|pertes?(?: d insertion)?|perdidas?",
    "part": r"part (?:number|no|num)|p ?n|mpn|model|teilenummer|reference",
}
_PATTERNS = [(key.strip(), re.compile(rf"(?<![\w§])(?:{phrase})(?!\w)")) for key, phrase in _PHRASES.items()]
_COMPRESSION = re.compile(
    r"p[ _-]*\(?1[ _]*db\)?|(?<![a-z0-9.])1[ -]*db(?:[ _]*cp)?|(?<![a-z])([io]?)p[ _-]?1(?![0-9a-z])", re.I
)
_CONDITION = re.compile(r"(?:@|\bat\b|\bbei\b) *[-+]?[0-9][^()\[\]]*|[0-9.,]+ *(?:[kmg]hz|°c)\b", re.I)
_SPELLINGS = {
    re.compile("dB"): " dB",
    re.compile(r"\bi/p\b", re.I): "input",
    re.compile(r"\bo/p\b", re.I): "output",
    re.compile(r"\b(?:so far|to (?:here|this point))\b", re.I): "cumulative",
    re.compile(r"\bdBm? ?/ ?(?:dBm?|°?C|K)\b"): " slope ",
    re.compile(r"±|\+ ?/ ?-"): " tolerance ",
    # LaTeX, a footnote's mark, and the index of a stage.
    re.compile(r"\\(?:text|mathrm)|[${}]|\[[0-9]\]|(?<=[GFLT])_\{?[in]\b|(?<=[IO]IP[23])_?i\b"): "",
}
_UNIT_IN_WORDS = re.compile(r" (?:in|en) (dbm?|k)$", re.I)
_GLUED = re.compile(
    r"^(cum|casc|total|sys|gesamt|eingangs|ausgangs)(?=gain|nf|[io]?ip[23]|verst|rausch|gewinn|pcomp)"
    r"|^([io]?ip[23](?=(?:in|out)$)|(?:gain|loss|nf|[io]?ip[23]|[gf])(?=(?:cum|casc|tot|total|sys|ges|lin|dbm?)$))"
)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TOTAL_WORDS = _words(
    "cumulative cummulative cumulated cum cumul cuml accumulated accumulative accum acc composite "
    "cascade cascaded casc total totals tot overall system sys gesamtsystem "
    "running chain sum result results gesamt ges summe kumuliert kumulierte kumulativ kum kaskade kaskadiert ergebnis "
    "cumule cumulee totale global acumulada acumulado"
)
_BESIDE_A_TOTAL = _words("output rx tx full whole entire complete grand end to summary")
_OWN_WORDS = _words("own stage stages component device element block module stg individual per part stufe einzel etage")
_INPUT_WORDS = _words("input in inp eingang eingangs ein entree entrada")
_OUTPUT_WORDS = _words("output out ausgang ausgangs aus sortie salida")
_LINEAR_WORDS = _words("linear lin ratio factor numeric abs absolute x faktor lineaire")
_BOUNDS = {"min": "min", "minimum": "min", "max": "max", "maximum": "max"}
_UNIT_WORDS = _words("db dbm dbw mw w k")
_HARMLESS_WORDS = _words(
    "typ typical nom nominal friis value power small signal conversion conv ssb or and of the de du d en referred "
    "point rf datasheet data sheet parameters parameter params specs figures performance values available net "
    "transducer insertion linearity im3 imd3 tone kelvin "
    "g f l t p a"
)
_KNOWN_WORDS = _HARMLESS_WORDS.union(
    TOTAL_WORDS, _OWN_WORDS, _INPUT_WORDS, _OUTPUT_WORDS, _LINEAR_WORDS, _UNIT_WORDS, _BOUNDS
)
#: Words that make a title something else: gain flatness, loss per metre, a share of the noise.
_VETO_WORDS = _words(
    "flatness ripple variation var tolerance tol error delta difference diff margin share contribution contrib spur "
    "level slope drift tempco m ft 100m headroom backoff vswr isolation mismatch due above target goal required "
    "requirement limit prev previous preceding return reverse image sensitivity dbc percent"
)
_TEXT_WORDS = {
    "name": "name stage stages component components device block element item module stufe bezeichnung baugruppe "
    "bauteil komponente etage composant nom etapa componente nombre label function 名称 器件",
    "description": "description desc beschreibung designation descripcion",
    "part": "part",
    "type": "type typ kind category art tipo",
    "notes": "notes note comment comments remark remarks bemerkung bemerkungen kommentar remarques commentaire",
    "bypassed": "bypass bypassed dnp dnf skip disabled exclude excluded",
    "enabled": "enabled enable active on include included use used fitted populated aktiv actif",
    "quantity": "qty quantity count anzahl quantite",
}
_LETTERS = {"g": "gain", "l": "loss", "f": "noise_factor"}


class Title(NamedTuple):
    """`key` is "" for a title that means nothing here."""

    key: str = ""
    #: As typed, or "".
    unit: str = ""
    #: Whether it says that it is cumulative, or that it is a stage's own.
    total: bool = False
    own: bool = False
    #: "min", "max" or "".
    bound: str = ""
    #: Whether all its words are known. `Cable loss` may be a loss, but as well the name of a stage.
    certain: bool = False


@lru_cache(maxsize=_REMEMBERED)
def words_of(text: str) -> tuple[tuple[str, ...], str]:
    """A title's words, without accents or test conditions, and its unit."""
    text = units.tidy(text[:_LONGEST]).replace("Σ", " sum ").replace("∑", " sum ").replace("¹", "")
    text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    text = _CONDITION.sub(" ", _COMPRESSION.sub(lambda match: f"{match[1] or ''}pcomp ", text))
    for pattern, plain in _SPELLINGS.items():
        text = pattern.sub(plain, text)
    words, unit = tables.split_header(_UNIT_IN_WORDS.sub(r" (\1)", " ".join(text.split())))
    return tuple(part for word in words for part in _GLUED.sub(r"\1\2 ", word).split()), unit


@lru_cache(maxsize=_REMEMBERED)
def classify(text: str) -> Title:
    words, unit = words_of(text)
    marked = " ".join(words)
    for key, pattern in _PATTERNS:
        marked = pattern.sub(f"§{key}", marked)
    keys = {word[1:] for word in marked.split() if word[0] == "§"}
    rest = {word for word in marked.split() if word[0] != "§"}
    unit = unit or next(iter(sorted(rest & _UNIT_WORDS)), "")
    total = not rest.isdisjoint(TOTAL_WORDS)
    compressed = "compression" in words and "pcomp" not in words and unit.lower() == "db"
    if "%" in text or compressed or "other" in keys or (keys and not rest.isdisjoint(_VETO_WORDS)):
        return Title(unit=unit, certain=True)
    strange = rest - _KNOWN_WORDS
    key = _one_key(keys) if keys else _without_phrase(rest, strange, unit)
    bound = next((_BOUNDS[word] for word in sorted(rest) if word in _BOUNDS), "")
    # Bare `Noise` is as often a level.
    certain = (not strange or key in _TEXT_WORDS) and (words != ("noise",) or bool(unit))
    return Title(_refined(key, rest, unit.lower()), unit, total, not rest.isdisjoint(_OWN_WORDS), bound, certain)


def _one_key(keys: set[str]) -> str:
    for first, second in (
        ("gain", "loss"),
        ("nf", "loss"),
        ("nf", "noise_factor"),
        *((b, a) for a in PORTS for b in PORTS[a]),
    ):
        if keys == {first, second}:
            return first
    return keys.pop() if len(keys) == 1 else ""


def _without_phrase(words: set[str], strange: set[str], unit: str) -> str:
    letters = words & _LETTERS.keys()
    if len(letters) == 1 and not strange and unit.lower() in ("", "db"):
        return _LETTERS[letters.pop()]
    if unit.lower() == "k" and words and strange <= {"temp", "temperature", "temperatur"}:
        return "temperature"
    spoken = {key: words.intersection(vocabulary.split()) for key, vocabulary in _TEXT_WORDS.items()}
    if unit or strange - set().union(*spoken.values(), {"off", "no", "n", "y", "yes"}):
        return ""
    # `Stage type` is a type, but `Part name` a name.
    return "name" if "name" in words else next((key for key in reversed(spoken) if spoken[key]), "")


def _refined(key: str, words: set[str], unit: str) -> str:
    """The key, once the port and the unit have had their say."""
    linear = not unit.startswith("db") and (not words.isdisjoint(_LINEAR_WORDS) or "w" in words)
    if key in POINTS and linear and not unit:
        # It may be in watts or in milliwatts.
        return ""
    if key in PORTS and words.isdisjoint(_INPUT_WORDS) != words.isdisjoint(_OUTPUT_WORDS):
        return PORTS[key][words.isdisjoint(_INPUT_WORDS)]
    if key in ("gain", "loss") and (unit not in ("", "db", "dbm", "dbi", "w") or ("v" in words and not unit)):
        return ""
    if key in ("gain", "loss") and linear:
        return "linear_gain" if key == "gain" else ""
    if key in ("nf", "noise_factor"):
        return {"k": "noise_temperature", "db": "nf", "": "noise_factor" if linear else key}.get(unit, "")
    return key


def bare_unit(text: str) -> str:
    """The unit that is all of a text, or ""."""
    words, unit = words_of(text) if 0 < len(text) < 10 else ((), "")
    return "" if words else unit


def is_total(name: str) -> bool:
    """Whether a name says only that its row sums up others, as `Total` and `Cascade (LNA + BPF)` do."""
    words = set(words_of(re.sub(r"\(.*\)", " ", name[:_LONGEST]))[0])
    return not words.isdisjoint(TOTAL_WORDS) and words <= TOTAL_WORDS | _HARMLESS_WORDS | _BESIDE_A_TOTAL

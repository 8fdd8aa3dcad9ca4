"""What a heading or a cell suggests, where no list of headings settles it."""

import re
from functools import lru_cache

from grooming_adapters.values.headings import UNITS, YEAR, split_heading, words_of
from grooming_adapters.values.units import (
    GBPS_PER,
    KM_PER,
    bytes_in,
    is_quantity,
    multiple,
    stated_rate,
    terms_of,
)
from grooming_adapters.values.words import YES_NO, key_of, protection_named, status_named
from grooming_topologies.demands import Protection

COUNTED = ("lightpaths", "circuits", "wavelengths", "waves", "lambdas", "channels", "services")
MAY_BE_NO_RATE = re.compile(r"[ET][13]|[2-6]G")  # also racks, tiers and mobile networks
CURRENCY = r"[$€£¥₹]|usd|eur|euros?|gbp|chf|[sdn][eko]k|pln|czk|[acn][uaz]d|jpy|inr|brl|zar"
MONTHLY = re.compile(r"month|\bmrc\b|/ ?mo\b|\bpcm\b|monat|mensu|\bmois\b|\bmes\b", re.IGNORECASE)
QUARTERLY = re.compile(r"quart|trimest", re.IGNORECASE)
PER_LENGTH = re.compile(
    r"(?:/|\b(?:per|pro|par|por) ) ?(km|kilomet(?:re|er)|mi|mile|m|met(?:re|er)|ft|foot)\b", re.IGNORECASE
)
_MONEY = re.compile(rf"(?<![a-z])(?:{CURRENCY})(?![a-z])|[$€£¥₹]", re.IGNORECASE)
_YEARLY = re.compile(r"year|annu|\byr\b|\bp\.? ?a\b|jahr|jähr|anual", re.IGNORECASE)
_LEASES = {"lease", "rent", "rental", "mrc", "miete", "loyer", "alquiler"}
_PRICES = {"price", "cost", "fee", "charge", "preis", "kosten", "prix", "precio"}
_NO_AMOUNT = re.compile(r"\b(term|end|start|expiry|date|id|ref|number|no|years|months|length)\b")
_TOTAL = re.compile(r"\b(tot|total\w*|totaal|sum|summe|aggregated?|overall|combined|cumulative|gesamt\w*)\b")
_OF_TRAFFIC = re.compile(r"bandwidth|capaci|traffic|rate|\bbw\b|demand\b|bandbreite|kapazitat|debit|trafi")
_EACH = re.compile(r"\bper (wave|lambda|circuit|channel|service|port|client|lightpath)")
_PROTECTED = re.compile(
    r"\b(?:(?:non?|not|un|sans|sin)[ -]?)?(?:prot|geschü|geschu)\w*\.?|1 ?\+ ?[01]|\bsncp\b", re.IGNORECASE
)
_STATUS = re.compile(r"status|\b(state|life ?cycle|statut|etat|estado|stato|zustand|situacao)\b")
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?[ -][a-z]{3,9}[ -]\d{2,4}"
    r"|[a-z]{3,9} \d\d?, \d{4})([t ,].*)?|\d\d?:\d\d(:\d\d)?",
    re.IGNORECASE,
)
_PERIOD = re.compile(
    r"((time|date|sample|measurement|reporting|poll|interval|period) ?)*"
    r"(time|stamp|ts|date|epoch|period[eo]?|interval|hour|day|week|month|quarter|slot|snapshot|scenario|start"
    r"|zeit(raum|stempel|punkt)?|datum|monat|quartal|mois|heure|trimestre"
    r"|horodatage|fecha|hora|mes|data)( utc)?"
)
_COUNTING = re.compile(
    r"(?<![a-z])(?:in units of|number|num|no|nr|nb|of|count|qty|quantity|anzahl|n|x|required|traffic|capacity"
    rf"|clients?|ports?|links|demands?|{'?|'.join(COUNTED)}?)(?![a-z])|[#()\[\]:]|\.(?!\d)",
    re.IGNORECASE,
)
_A_COUNT = re.compile(
    rf"\b({'|'.join(COUNTED)}|connections|wellenlangen|qty|quantity|quantite|quantita|cantidad|anzahl"
    r"|(n|nb|num) (lambda|wavelength|circuit))\b"
)
_NO_COUNT = re.compile(r"\b(per|max|min|free|spare|available|used|lit|existing|price|cost|ids?)\b")
_NOT_OF_THE_LINK = re.compile(
    r"\b(per|max|maximum|min|limit|reach|slack|loop|spacing|radius|offset|post|marker|chainage|cumulative"
    r"|from|to|start|end|x|y|strands?|cores?|pairs?|aerial|buried|cost|price|loss|db|ps|delay|latency|h)\b"
)
_OF_RISKS = re.compile(r"(duct|risk)\d|srlgs?(\w|list|names?)|shared(duct|conduit)s?")
_NO_RISK = re.compile(
    r"(very)?(low|high)|medium|moderate|critical|leased|owned|own|shared|\d*\.\d+%?|0,\d+|\d+%"
)


def counted_in(heading: str) -> str:
    """Return "100G" for "Number of 100G waves"."""
    return _COUNTING.sub(" ", _PROTECTED.sub(" ", heading[:100].replace("_", " "))).strip(" -,/")


@lru_cache(maxsize=4096)
def protection_counted(heading: str) -> bool | Protection | None:
    """Return the protection of what a column counts, if it is headed like "10G unprotected"."""
    words = _PROTECTED.findall(heading[:100].replace("_", " "))
    optical = ["optical"] if words and "optical" in heading.lower() else []
    return protection_named(" ".join(words + optical)) if words else None


def rate_counted(heading: str) -> float | None:
    """Return the Gb/s of what a column counts, if it is headed like "10GE" or "Number of 100G waves"."""
    return None if YEAR.search(heading) else stated_rate(counted_in(heading))


def names_length(heading: str) -> bool:
    """Return whether a heading is like "OTDR length (km)", and not like "Slack loop length (m)"."""
    has_word = not {"length", "distance"}.isdisjoint(words_of(heading))
    return has_word and split_heading(heading)[1] in KM_PER and not _NOT_OF_THE_LINK.search(_spaced(heading))


def hints_at_length(heading: str) -> bool:
    """Return whether a heading has a link's unit, in any language. Metres are also those of a depth."""
    words = words_of(heading)
    is_along = not {"length", "len", "lange", "fibre", "fiber", "cable"}.isdisjoint(words)
    has_unit = any(KM_PER[word] >= 1 or is_along for word in words if word in KM_PER)
    return has_unit and "/" not in heading and not _NOT_OF_THE_LINK.search(_spaced(heading))


def hints_at_count(heading: str) -> bool:
    """Return whether a heading is like "Wavelengths required", and not like "Free channels"."""
    return bool(_A_COUNT.search(_spaced(heading))) and not _NO_COUNT.search(_spaced(heading))


def names_rate(heading: str) -> bool:
    """Return whether a heading has a unit of rate, or of bytes."""
    words = words_of(heading)
    has_unit = any(word in UNITS and word in GBPS_PER and word != "gig" for word in words)
    if _EACH.search(" ".join(words)):
        return has_unit or bool(_OF_TRAFFIC.match(words[0]))
    return (has_unit or bool(bytes_in(heading))) and not rate_counted(heading) and "per" not in words


def names_total(heading: str) -> bool:
    """Return whether a heading is like "Total Gbps" or "Aggregate capacity"."""
    is_of_rate = names_rate(heading) or _OF_TRAFFIC.search(_spaced(heading))
    return bool(_TOTAL.search(_spaced(heading)) and is_of_rate) and not _EACH.search(_spaced(heading))


def may_name_total(heading: str) -> bool:
    """Return whether a heading is like "Capacity", which may be that of each circuit or of a whole row."""
    words = _spaced(heading)
    return bool(_OF_TRAFFIC.search(words)) and not re.search(r"rate|\b(per|each|port|client|unit)\b", words)


def names_status(heading: str) -> bool:
    """Return whether a heading is like "Circuit status", or is itself a status, over yes and no."""
    words = _spaced(heading)
    return bool(_STATUS.search(words)) or (len(words.split()) < 3 and is_status_question(heading))


@lru_cache(maxsize=4096)
def is_status_question(heading: str) -> bool:
    """Return whether a heading is like "In service?" or "Decommissioned"."""
    words = _spaced(heading).removeprefix("is ")
    is_asked = words in ("active", "in service", "in use", "aktiv", "in betrieb", "actif", "activo")
    return is_asked or (" " not in words and status_named(words) == "gone")


def names_period(heading: str) -> bool:
    """Return whether a heading is like "Timestamp" or "Month", and not like "Order date"."""
    return bool(_PERIOD.fullmatch(_spaced(heading)))


def hints_at_period(heading: str) -> bool:
    """Return whether a heading has a word for a time, as "Busy hour" and "Order date" do."""
    words = words_of(heading)
    return any(map(_PERIOD.fullmatch, words)) and {"per", "term", "lead", "data", "slot"}.isdisjoint(words)


def is_protection(cell: str) -> bool:
    """Return whether a cell can only speak of protection, as "1+1" does and "yes" does not."""
    return protection_named(cell) is not None and key_of(cell) not in (*YES_NO, "dedicated", "dual", "single")


def is_date(text: str) -> bool:
    """Return whether a cell looks like a date or a time of day."""
    return bool(_DATE.fullmatch(text))


def names_protection(heading: str) -> bool:
    """Return whether a heading speaks of a circuit's protection, and not of its price or another kind."""
    is_other = not {"data", "ddos", "cost", "price", "time", "ms"}.isdisjoint(words_of(heading))
    return bool(re.search(r"protect|1\+1", heading, re.IGNORECASE)) and not is_other


def names_risks(heading: str) -> bool:
    """Return whether a heading is like "Duct 2", "SRLG list" or "Shared conduit"."""
    return bool(_OF_RISKS.fullmatch("".join(words_of(heading))))


def names_lease(heading: str) -> bool:
    """Return whether a heading is like "Monthly rent" or "Price per year", and not like "Lease term"."""
    words, text = set(words_of(heading)), heading.replace("_", " ")
    recurs = any(period.search(text) for period in (_YEARLY, MONTHLY, QUARTERLY))
    return bool(recurs and words & (_LEASES | _PRICES)) and not _NO_AMOUNT.search(_spaced(heading))


def without_currency(cell: str) -> str:
    """Return "1,200" for "$1,200" or "1,200 EUR"."""
    return _MONEY.sub("", cell).strip()


def is_money(cell: str) -> bool:
    """Return whether a cell is a number, with or without a currency."""
    return is_quantity(without_currency(cell))


def is_rate(cell: str) -> bool:
    """Return whether a cell is like "10G", "4 x STM-16" or "2x100G + 10G"."""
    return bool(stated_rate(multiple(terms_of(cell)[0])[1]))


def is_count(cell: str) -> bool:
    """Return whether a cell may be a count: 1550 and 193.1 are channels."""
    return bool(re.fullmatch(r"(?!1[2-6]\d\d\b)\d+([.,]0+)?|\d([.,]\d+)?[eE]\+0\d", cell))


def may_name_risk(cell: str) -> bool:
    """Return whether a cell may name a risk, rather than rate one or say who owns a duct."""
    key = key_of(cell)
    return key.isdigit() or not (key in YES_NO or _NO_RISK.fullmatch(key))


def describes_ducts(heading: str, cells: set[str]) -> bool:
    """Return whether numbers are the width of a duct, a count of ducts, or 1 and 0 for yes and no."""
    name, unit = split_heading(heading)
    is_measure = name in ("ducts", "conduits") or unit in ("mm", "in", *KM_PER)
    return (is_measure and all(map(is_quantity, cells))) or (name == "duct" and cells == {"0", "1"})


def _spaced(heading: str) -> str:
    return " ".join(words_of(heading))

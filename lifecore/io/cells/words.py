"""The words that headers and statuses are known to use. Values, not words, have the last say."""

from __future__ import annotations

import unicodedata


def folded(text: str) -> str:
    """In lower case and without accents, which people and old programs often drop."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFD", text.casefold().replace("\u0142", "l"))
    return "".join(x for x in letters if not unicodedata.combining(x))


def _words(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


def _phrases(text: str) -> frozenset[str]:
    return frozenset(folded(text).split(", "))


# Each unit of time or use, and the ways in which headers write it.
_UNIT_SPELLINGS = {
    "seconds": "s sec secs second seconds sekunden secondes segundos secondi",
    "minutes": "min mins minute minutes minuten minutos minuti",
    "hours": "h hr hrs hour hours std stunden heures horas ore uur uren timmar godziny ч часы",
    "days": "d day days tage jours días giorni dagen dagar dni дни дней",
    "weeks": "week weeks wochen semaines semanas settimane weken veckor",
    "months": "month months monate mois meses mesi maanden månader miesiące месяцы",
    "years": "year years jahre années años anos anni jaren lata",
    "cycles": "cycle cycles zyklen lastspiele lastwechsel ciclos cicli cycli cykler cykle циклы",
    "km": "km kilometres kilometers kilometer км",
    "miles": "mi miles",
    "revolutions": "rev revs revolutions umdrehungen",
    "operations": "operations actuations",
}
UNIT_NAMES = {word: unit for unit, text in _UNIT_SPELLINGS.items() for word in _words(text)}
UNIT_PREFIXES = ("kilo", "mega", "k", "m")
MULTIPLIERS = _words("thousand thousands million millions hundred hundreds k tausend tsd mio mil")

# A header made only of the words from here to FILLER is understood in full.
UNITS = _words(
    "s sec secs second seconds min mins minute minutes h hr hrs hour hours d day days week weeks "
    "month months year years cycle cycles kcycles km mi miles rev revs revolutions operations"
)
TIME = (UNITS - {"s", "d"}) | _words(
    "time times t ttf age life lives lifetime lifetimes duration runtime mileage distance "
    "zeit stunden zyklen temps heures tiempo horas"
)
FAILED = _words(
    "fail failed fails failure failures event events dead died death deaths ausfall ausfälle "
    "ausgefallen défaillance défaillances panne pannes broke broken bruch "
    "falla fallas fallo fallos falha falhas guasto "
    "guasti uitval awarie отказ отказы отказов 故障 故障数 失效 失效数"
)
CENSORED = _words(
    "censored suspended suspension suspensions survived survivors running zensiert censurado "
    "censurados censurato censurati censurés gecensureerd"
)
REMOVED = _words("removed removals removal withdrawn withdrawals entnommen retirés retirados")
STATUS = _words(
    "status state censor cens censoring outcome result zustand ergebnis état statut résultat "
    "estado resultado stato esito toestand stan статус состояние 状態 状态"
)
COUNT = _words(
    "count counts qty quantity quantities freq frequency frequencies multiplicity pcs pieces "
    "anzahl stückzahl häufigkeit effectif quantité cantidad quantidade quantità aantal antal "
    "liczba ilość количество 数量 個数 台数"
)
SIZES = COUNT | _words("size items many")
CUMULATIVE = _words(
    "cumulative cumulated cum cumul kumuliert kumulierte cumulé acumulado acumuladas"
)
NUMBER = _words("n number num units")  # These may also be a serial number.
ENTRY = _words("entry entered truncation truncated")
LOWER, UPPER = _words("lower left last"), _words("upper right")
START, END = _words("start from begin von desde"), _words("end stop to bis hasta")
FILLER = UNITS | _words(
    "at in of or is was has the f c x y flag code indicator value test on observed still "
    "operating service survival interval bound limit inspected inspection items parts"
)
KNOWN = frozenset().union(
    TIME, FAILED, CENSORED, REMOVED, STATUS, COUNT, NUMBER, ENTRY, LOWER, UPPER, START, END, FILLER
)

# These name a covariate or a date as often as a life.
VAGUE = _words("rev age year month week day min distance")
# These speak of time, but give way to a header that is understood in full.
OTHER_TIME = (UNIT_NAMES.keys() - {"s", "d"}) | _words(
    "odometer alter laufleistung kilometerstand durée kilométrage duración edad kilometraje tempo "
    "idade durata età tijd leeftijd tid czas время наработка"
)
TIME_ENDINGS = ("time", "zeit", "dauer", "stunden", "zyklen", "tijd", "uren", "時間", "时间")
YEAR = _words("year yr jahr baujahr année an año ano anno jaar år rok год 年")

# Columns of these kinds are evidence of nothing, whatever they hold.
IDENTIFIERS = _words(
    "id serial sn vin specimen sample unit device dut item tag asset seriennummer serie "
    "probe prüfling muestra amostra campione matricola"
)
LABELS = IDENTIFIERS | _words(
    "operator technician tester inspector engineer rig bench station stand chamber oven fixture "
    "position slot socket channel line shift machine cavity lot batch wafer supplier vendor "
    "manufacturer site plant customer region model variant version revision firmware group design "
    "material colour color no nr pn checked approved verified calibrated reviewed by prüfer "
    "prüfstand bediener charge lieferant schicht opérateur banc fournisseur operador operario "
    "banco lote proveedor turno operatore lotto fornitore"
)
MEASURES = _words(
    "temp temperature temperatur température temperatura celsius volt volts voltage load stress "
    "pressure humidity speed rpm torque current mass price preis prix precio cost warranty "
    "strata stratum"
)
OTHER_UNITS = _words(
    "° % $ € £ c f degc n kn mpa pa kpa bar psi v kv mv a ma w kw hz khz rpm g kg mg lb mm cm µm "
    "um nm ohm rh eur usd gbp"
)
COMMENTS = _words(
    "comment comments note notes remark remarks bemerkung bemerkungen kommentar commentaire "
    "remarque remarques comentario comentarios observaciones observações opmerking uwagi 備考 备注"
)

# Why a unit left: a mode says how it failed, but a reason may not be a failure at all.
MODES = _words(
    "mode modes cause causes mechanism fault defect ursache ausfallursache fehlerart "
    "ausfallart causa modo oorzaak orsak przyczyna 原因"
)
REASONS = _words("reason reasons disposition grund ausbaugrund motif raison motivo reden причина")
NOT_FAILURES = _words(
    "scheduled planned preventive preventative routine upgrade overhaul convenience obsolete "
    "decommissioned retired sold nff planmäßig planowa vorbeugend préventif préventive programado "
    "programada preventivo preventiva"
)

RETURNS = _words(
    "returns returned return claims claim cracked defective rückläufer retouren reklamationen "
    "retour retours reklamationsdatum rma devoluciones devoluções resi"
)
LOT_SIZES = _words(
    "shipped sold produced delivered shipments sales built inspected tested verkauft ausgeliefert "
    "geliefert vendus livrés expédiés vendidos vendidas enviados venduti spediti"
)
AT_RISK = _words("risk nrisk entering exposed risiko risque riesgo risco rischio")
LEFT_ON_TEST = _words("survivors surviving survived remaining running left überlebende")

# The dates in a unit's life. It ages from the first kind, or from the second if that is all.
IN_SERVICE = _words(
    "service install installed installation commissioned commissioning start started begin "
    "fitted deployed sale sold purchase purchased einbau einbaudatum inbetriebnahme instalación"
)
BEFORE_SERVICE = _words("ship shipped delivery delivered made built build manufactured production")
OUT_OF_SERVICE = (FAILED | REMOVED | RETURNS) | _words(
    "end ended out stop stopped repair replaced retired ausbau ausfalldatum panne"
)
LAST_SEEN = CENSORED | _words("seen extract censor censoring cutoff as stichtag")

FAILURE_STATUSES = _phrases(
    "f, fail, failed, failure, event, dead, died, death, broken, exact, uncensored, ausfall, "
    "ausgefallen, panne, en panne, défaillant, défaillance, falla, fallo, fallado, falha, falhou, "
    "guasto, rotto, uitgevallen, gefaald, awaria, отказ, 故障, 失效"
)
# Nothing else is called these, so they show a status under any header.
SURE_RUNNING_STATUSES = _phrases(
    "susp, suspend, suspended, suspension, censored, right censored, running, still running, "
    "runout, run out, survived, survivor, alive, unfailed, not failed, no failure, in service, "
    "still in service, end of test, durchläufer, zensiert, läuft, in betrieb, censuré, suspendu, "
    "en service, censurado, suspendido, suspenso, en servicio, sospeso, censurato, gecensureerd, "
    "i drift, работает, 打切り, 打ち切り, 删失, 截尾"
)
NEGATIONS = _words("no not non un sin sem sans kein keine nicht ohne geen niet senza bez 未 无 無")
RUNNING_STATUSES = SURE_RUNNING_STATUSES | _phrases(
    "s, c, rc, working, ok, pass, passed, withdrawn, removed"
)
YES, NO = (
    _words("true yes y t ja oui sí sim tak да wahr vrai"),
    _words("false no n nein non não nee nej nie нет falsch faux"),
)

# What people type under a table. A word of the second kind could also be a name or a label.
SUMMARIES = _words(
    "total totals subtotal sum mean average avg median mttf mtbf stdev std deviation summe gesamt "
    "shortest longest mittelwert moyenne médiane promedio média mediana totale totaal gemiddelde "
    "mittel durchschnitt somme suma soma media итого 合計 平均"
)
STATISTICS = _words("min max minimum maximum n count shape scale slope alpha beta eta sigma sd")

"""The words that people use for columns, states and units, in the commonest languages.

Every entry is written as `fold` returns it, or is folded when the module loads.
"""

import re
import unicodedata
from enum import Flag, IntEnum, auto


def fold(text: str) -> str:
    """Lower-case words with one space between them, free of accents and punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = unicodedata.normalize("NFC", "".join(letters)).casefold()
    return " ".join(re.findall(r"[^\W_]+", plain))


def _words(text: str) -> frozenset[str]:
    """Entries are separated by white space; a hyphen joins the words of one entry."""
    return frozenset(fold(word) for word in text.split())


class State(IntEnum):
    FAILED = 0
    SURVIVED = 1
    FOUND_FAILED = 2
    """Failed at some time before the one given: left-censored."""


_FAILED = """
    fail fails failed failure failures failing dead death deaths died broken broke defect defects
    defective defectives faulty fault faults event events uncensored fracture fractured ruptured
    cracked ausfall ausfälle ausgefallen defekt fehler bruch défaillance défaillances défaillant
    panne pannes échec échecs falla fallas fallo fallos fallado fallido falha falhas falhou guasto
    guasti fallito gefaald awaria отказ отказы отказал 故障 失效 失败 失敗 고장
"""
_CENSORED = """
    censored suspended suspension suspensions susp suspend withdrawn withdrawals running zensiert
    suspendiert censuré censurée censurés suspendu censurado censurada censurados suspendido
    suspenso censurato sospeso gecensureerd цензурировано 打ち切り 打切り 删失 截尾
"""
_SURVIVED = """
    survive survived survives survivor survivors surviving alive working operating operational
    functioning unfailed intact runout runouts überlebt intakt durchläufer survivant исправен
    正常 정상
"""
_PASSED = """
    pass passes passed success successes successful succeeded ok okay good accept accepted
    conforming safe bestanden erfolg gut réussi réussite succès conforme aprobado éxito aprovado
    sucesso годен 合格 成功 通过 합격
"""
_REJECTED = """
    reject rejects rejected bad nok ng nio nonconforming unsuccessful unsafe durchgefallen échoué
    rechazado reprovado брак 不合格 不良 불합격
"""

OUTCOME_STATES = {
    **dict.fromkeys(_words(_FAILED + _REJECTED), State.FAILED),
    **dict.fromkeys(_words(_SURVIVED + _PASSED), State.SURVIVED),
    **dict.fromkeys(
        _words("f ko not-ok no-go nogo not-passed not-working n-i-o nicht-bestanden en-panne"),
        State.FAILED,
    ),
    **dict.fromkeys(
        _words("s p go i-o io not-failed no-failure no-fail no-event non-failed did-not-fail"),
        State.SURVIVED,
    ),
}
"""A trial that was suspended or is still running has not passed, so those words are left out."""
LIFE_STATES = {
    **OUTCOME_STATES,
    **dict.fromkeys(_words(_CENSORED), State.SURVIVED),
    **dict.fromkeys(
        _words("exact observed complete down not-censored interval interval-censored"), State.FAILED
    ),
    **dict.fromkeys(
        _words("""
            c rc cens censor right right-censored rightcensored censored-right run-out in-service
            in-use in-operation active still-running still-working still-alive still-in-service
            survival up ongoing in-test on-test in-betrieb läuft en-service
        """),
        State.SURVIVED,
    ),
    **dict.fromkeys(_words("left left-censored leftcensored lc"), State.FOUND_FAILED),
}

YES = _words("1 true t yes y x ja j wahr oui vrai sí sim verdadero vero да 是 はい")
NO = _words("0 false f no n nein falsch non faux não falso nee нет 否 いいえ")
TICKS = {"✓": "pass", "✔": "pass", "✅": "pass", "✗": "fail", "✘": "fail", "❌": "fail"}
NEGATIONS = _words("not non no un without never nicht kein")

OPEN_ENDS = _words("inf infinity n-a na nan null none") | {"", "-", "*", ".", "∞"}
"""What stands for the end of an interval that has none, or for a date that has not come."""
TOTALS = _words("""
    total totals subtotal sub-total grand-total sum mean average avg median summe gesamt
    mittelwert somme moyenne suma totale totaal итого всего 合計 合计 总计 합계
""")

UNITS = {
    spelling: unit
    for unit, spellings in {
        "seconds": "s sec secs second seconds sekunden secondes segundos",
        "minutes": "min mins minute minutes minuten minutos",
        "hours": "h hr hrs hour hours std stunden heures horas ore uren ч часы часов 小时",
        "days": "d day days tage jours días dias giorni dagen дни дней",
        "weeks": "wk wks week weeks wochen semaines semanas",
        "months": "mo month months monate mois meses",
        "years": "yr yrs year years jahre ans années años",
        "cycles": "cyc cycle cycles zyklen lastwechsel ciclos cicli циклы",
        "kilocycles": "kcycles kilocycles",
        "revolutions": "rev revs revolutions",
        "kilometers": "km kms kilometer kilometers kilometres",
        "miles": "mi mile miles",
    }.items()
    for spelling in _words(spellings)
}

OTHER_UNITS = _words("kg g lb n kn nm mm cm m in v kv a ma w kw hz rpm c k mpa kpa bar psi pcs")

MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan january januar janv janvier ene enero",
            "feb february februar févr février febrero",
            "mar march mär mrz märz mars marzo",
            "apr april avr avril abr abril",
            "may mai mayo",
            "jun june juni juin junio",
            "jul july juli juil juillet julio",
            "aug august août ago agosto",
            "sep sept september septembre septiembre",
            "oct october okt oktober octobre octubre",
            "nov november novembre noviembre",
            "dec december dez dezember décembre dic diciembre",
        ],
        start=1,
    )
    for name in _words(names)
}


class Idea(Flag):
    """What a word in a column's name is about."""

    TIME = auto()
    DATE = auto()
    STATE = auto()
    FAILURE = auto()
    SURVIVAL = auto()
    COUNT = auto()
    TRIALS = auto()
    LOWER = auto()
    UPPER = auto()
    START = auto()
    END = auto()
    ENTRY = auto()
    OTHER = auto()
    """Something that is recorded beside the data: a label, a condition, a remark."""


NOTHING = Idea(0)
CENSORING = _words("censor censoring cens zensierung censura")
"""Most programs write 1 for a survivor under these names, and some write 1 for a failure."""
CENSORED = CENSORING | _words("censored suspended suspension suspensions survivor survivors")
"""Unlike "running" or "operating", these are never said of a unit that went on to fail."""
NUMBERING = _words("n number num no nr nb")
"""These name a count in one file and a serial number in the next."""
QUANTITIES = _words("count counts quantity qty frequency freq anzahl menge quantité cantidad")
"""These, unlike "number" and "units", never name a serial number."""
CUMULATIVE = _words("cumulative cumulated accumulated cum cumul kumuliert cumulé acumulado")
EVERYTHING = _words("all overall combined alle insgesamt tous todos")
PLURALS = _words("""
    fails failures deaths defects defectives faults events rejects survivors suspensions runouts
    passes successes ausfälle défaillances pannes échecs fallas fallos falhas guasti отказы
""")
ITEMS = _words("""
    unit item sample specimen test trial run part row case record device component rig machine
    station channel
""")
"""Alone, or before "number", these name a label. Before "hours" they change nothing."""

_CALENDAR = _words("s d second minute day week month year rev mo min")
IDEAS = {
    word: idea
    for idea, words in {
        NOTHING: ITEMS
        | _words("""
            of to at in on or and the is has was did per de du bis zum até x value values data flag
            indicator bound limit observed observation elapsed cumulative accumulated service
            size right
        """),
        Idea.TIME: (UNITS.keys() - _CALENDAR)
        | _words("""
            time times t age ages life lives lifetime lifetimes lifespan duration ttf tbf tte
            runtime uptime mileage odometer distance usage operations actuations futime zeit dauer
            laufzeit lebensdauer betriebsstunden betriebszeit betriebsdauer laufleistung alter
            temps durée vie tiempo duración vida edad tempo duração durata tijd tid timer timmar
            czas время наработка 時間 时间 寿命 시간 수명
        """),
        Idea.FAILURE | Idea.TIME: _words("ausfallzeit ausfallzeiten failtime failuretime"),
        Idea.DATE: _words("date dates datetime timestamp datum fecha дата 日付 日期 날짜"),
        Idea.STATE: _words("""
            status state condition result results outcome outcomes verdict disposition fs pf
            zustand ergebnis befund état statut résultat estado resultado stato esito risultato
            resultaat stan состояние статус результат 状態 状态 結果 结果 判定 상태 결과
        """),
        Idea.FAILURE: _words(_FAILED + _REJECTED + "ereignis événement evento"),
        Idea.SURVIVAL: _words(_CENSORED + _SURVIVED + _PASSED) | CENSORING,
        Idea.COUNT: NUMBERING
        | _words("""
            count counts quantity qty frequency freq units items pieces pcs multiplicity anzahl
            menge stück stückzahl häufigkeit nombre quantité effectif cantidad frecuencia
            quantidade quantità aantal antal количество 数量 個数 台数 件数 수량
        """),
        Idea.TRIALS: _words("""
            trials tests tested samples runs attempts demands inspected total versuche essais
            ensayos pruebas
        """),
        Idea.LOWER: _words("lower left low lo min minimum untere inferior inférieure"),
        Idea.UPPER: _words("upper high hi max maximum obere superior supérieure"),
        Idea.START: _words("""
            start started starting begin beginning from since von beginn anfang début inicio desde
            inizio начало 開始 开始
        """),
        Idea.START | Idea.DATE: _words("""
            install installed installation commissioned commissioning deployed shipped sold
            einbau einbaudatum inbetriebnahme startdatum startdate
        """),
        Idea.END: _words(
            "end ended ending stop stopped finish until exit ende fin hasta конец 終了"
        ),
        Idea.END | Idea.DATE: _words("removed removal retired ausbau ausbaudatum enddatum enddate"),
        Idea.ENTRY: _words("entry entered truncation truncated"),
        Idea.OTHER: _words("""
            id serial sn index name label comment comments remark remarks note notes description
            mode cause reason batch lot group operator site location model version temperature temp
            voltage stress load pressure humidity speed cost price rate percent probability rank
            repair downtime sex gender seriennummer bemerkung kommentar
        """),
    }.items()
    for word in words
}

PHRASES = {
    "last inspected": Idea.LOWER,
    "last inspection": Idea.LOWER,
    "last good": Idea.LOWER,
    "last ok": Idea.LOWER,
    "last working": Idea.LOWER,
    "found failed": Idea.UPPER,
    "first failed": Idea.UPPER,
    "left truncation": Idea.ENTRY,
    "left truncated": Idea.ENTRY,
    "out of service": Idea.END,
    "last seen": Idea.END,
    "last observed": Idea.END,
    "sample size": Idea.TRIALS,
    "lot size": Idea.TRIALS,
    "batch size": Idea.TRIALS,
    "at risk": Idea.TRIALS,
    "number in state": Idea.COUNT,
    "state end": NOTHING,
    "in service date": Idea.START | Idea.DATE,
    "date in service": Idea.START | Idea.DATE,
    "f s": Idea.STATE,
    "f or s": Idea.STATE,
    "s f": Idea.STATE,
    "p f": Idea.STATE,
    "operating time": Idea.TIME,
    "operating hours": Idea.TIME,
    "running time": Idea.TIME,
    "running hours": Idea.TIME,
    "working hours": Idea.TIME,
    "total time": Idea.TIME,
    "total hours": Idea.TIME,
    "load cycles": Idea.TIME,
    "stress cycles": Idea.TIME,
    "cycle count": Idea.TIME,
    "cycle number": Idea.TIME,
}
"""Words that mean something else together than apart."""

WHOLE_NAMES = {
    "to": Idea.END,
    "bis": Idea.END,
    "right": Idea.UPPER,
    "time to": Idea.END,
    "in service": Idea.SURVIVAL | Idea.START,
    "observed": Idea.FAILURE,
}
"""Words that have a meaning only as a column's whole name."""

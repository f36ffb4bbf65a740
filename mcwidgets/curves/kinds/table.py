"""The kinds of quantity: their names, their dimensions, and how the physics treats them."""

from dataclasses import dataclass

STATE, X, Y = ROLES = ("state", "x", "y")
STORAGE, LOSS, MAGNITUDE, ANGLE, TANGENT = ("storage", "loss", "magnitude", "angle", "tangent")
ANY = ("any",)


@dataclass(frozen=True)
class Kind:
    """One row of the table.

    roles: where it is offered in a menu. A row without any only guides the reader, and stands for `broader`.
    dimensions: those that its unit may have, if the unit is known.
    names: a pattern for a whole name, in lower case without spaces or punctuation. The reader picks columns
        by these, so they are strict.
    words: a pattern for whole words within a longer name, in lower case with single spaces.
    broader: the kind that it refines. A name of that kind is searched for this one's `words`.
    x_kind: as x, whether aT multiplies it ("frequency" or "rate") or divides it ("time").
    stiffness: 1 if it grows with the material's stiffness and −1 if it falls, so that b acts inversely.
    flows: whether it is a stiffness times a time, and so is divided by aT.
    sets_pace: as the state, whether it changes how fast the material responds, and little else.
    part: which part of a complex response it is. b cancels in an angle and in its tangent.
    symbol: as papers write it, with _ before a subscript. As the state, it is the subscript of a and b.
    tensile_symbol: the symbol in tension, where that differs from the one in shear.
    """

    name: str
    roles: tuple[str, ...]
    dimensions: tuple[str, ...] = ()
    names: str = ""
    words: str = ""
    broader: str = ""
    x_kind: str = "other"
    stiffness: int = 0
    flows: bool = False
    sets_pace: bool = False
    part: str = ""
    symbol: str = ""
    tensile_symbol: str = ""

    @property
    def is_ratio(self) -> bool:
        return self.part in (ANGLE, TANGENT)

    def allows(self, dimension: str) -> bool:
        return not dimension or dimension in self.dimensions or self.dimensions == ANY


_MODE = r"(?:shear|tensile|tension|young'?s?|flexural|bending|dynamic)?"
_MODULUS = r"mod(?:ul(?:us|i|e)?)?"
_EPSILON = r"(?:eps(?:ilon)?|ε|(?:rel(?:ative)?)?permittivity(?:eps|ε)?)r?"
_ETA = r"(?:eta|η|n)"
_TEMPERATURE = r"(?:t|temp|temperature?|temperatura|température)"
_REAL = r"(?:'|p|1|prime|real|re|stor|storage)"
_IMAGINARY = r"(?:''|pp|dp|2|(?:double|dbl|d|2|prime)prime|imag(?:inary)?|im|loss)"
_BETWEEN = r"(?: \w+){0,2}? ?"  # as in "creep flexural modulus"
_STIFFNESS = rf"(?:{_MODULUS}|stiffness)"
_VISCOSITY = r"(?:\w*vis[ck]os\w+|visc)"
_PRESSURE, _COMPLIANCE, _FLOW = ("pressure",), ("compliance",), ("viscosity",)


def _modulus(adjectives: str, part: str) -> str:
    return (
        rf"(?:[gem]{part})?{_MODE}(?:{adjectives}){_MODE}(?:{_MODULUS})?(?:[gem]{part}?)?"
        rf"|[ge]{part}(?:{_MODULUS})?"
        rf"|{_MODE}{_MODULUS}(?:(?:{adjectives})(?:component)?|[ge]?{part})"
    )


def _impedance(mark: str, adjectives: str) -> str:
    part = rf"(?:{adjectives})(?:part|component)?"
    names = rf"zs?{mark}|(?:z|impedance)(?:{part}|z?{mark})|{part}(?:of(?:the)?)?(?:z|impedance(?:z{mark}?)?)"
    return rf"(?:{names})(?:/(?:ohms?|ω))?"


# Where a whole name fits several rows, the first wins.
_AXES = (
    Kind(
        "angular frequency",
        (X,),
        ("frequency", "rate"),
        names=r"ang(?:ular)?freq(?:uency)?(?:ω|w|omega)?|omega|ω|w",
        words=r"(?:ang|angular|circular|radial) ?freq\w*|(?:omega|\w*ω)\*?",
        x_kind="frequency",
        symbol="ω",
    ),
    Kind(
        "frequency",
        (STATE, X),
        ("frequency", "rate"),
        names=r"(?:osc(?:illation)?|test)?freq(?:uency|uence|uencies)?[fωw]?|f|ν|nu",
        words=r"\w*freq\w*",
        x_kind="frequency",
        symbol="f",
    ),
    Kind(
        "shear rate",
        (STATE, X),
        ("rate",),
        names=r"(?:shear|strain)?rate(?:γ̇|γ)?|(?:gamma|g|γ)dot|γ̇|ɣ̇",
        words=r"shear ?rates?|rate of shear|gamma ?dot|γ̇",
        x_kind="rate",
        symbol="γ̇",
        tensile_symbol="ε̇",
    ),
    Kind(
        "rate",
        (STATE, X, Y),
        ("rate", "frequency", "other"),
        words=r"(?:strain|flow|extension|elongation|peel|heating|cooling)? ?rates?|speed|velocity",
        broader="shear rate",
        x_kind="rate",
    ),
    Kind(
        "step time",
        (),
        ("time",),
        names=r"(?:step|interval|segment|creep|relaxation|decay|lag|delay)time|tseg|lag|timeaction",
        broader="time",
    ),
    Kind(
        "time",
        (STATE, X, Y),
        ("time",),
        names=r"(?:elapsed|run|test)?timet?|t|tau|τ",
        words=r"\w*time(?:s|stamp)?|\w*zeit|\w*dauer|duration|period|lag|delay|elapsed",
        x_kind="time",
        symbol="t",
    ),
    Kind("cycles", (X,), words=r"cycles", x_kind="time", symbol="N"),
)
_OSCILLATORY = (
    Kind(
        "storage modulus",
        (Y,),
        _PRESSURE,
        names=_modulus("storage|elastic|speicher|deconservation|élastique", _REAL) + "|m'",
        words=rf"(?:storage|in phase|real){_BETWEEN}{_STIFFNESS}|[gem] ?'|[ge] ?(?:prime|storage|real)|[ge]p",
        stiffness=1,
        part=STORAGE,
        symbol="G′",
        tensile_symbol="E′",
    ),
    Kind(
        "loss modulus",
        (Y,),
        _PRESSURE,
        names=_modulus("loss|viscous|verlust|deperte|visqueux", _IMAGINARY) + "|m''",
        words=rf"(?:loss|viscous|out of phase|imag\w*){_BETWEEN}{_STIFFNESS}|[gem] ?''"
        r"|[ge] ?(?:double ?prime|loss|imag\w*|pp)",
        stiffness=1,
        part=LOSS,
        symbol="G″",
        tensile_symbol="E″",
    ),
    Kind(
        "storage compliance",
        (Y,),
        _COMPLIANCE,
        names=rf"storagecompliance(?:[jd]')?|[jd]{_REAL}",
        words=rf"storage{_BETWEEN}compliance|[jd]'",
        stiffness=-1,
        part=STORAGE,
        symbol="J′",
        tensile_symbol="D′",
    ),
    Kind(
        "loss compliance",
        (Y,),
        _COMPLIANCE,
        names=rf"losscompliance(?:[jd]'')?|[jd]{_IMAGINARY}",
        words=rf"loss{_BETWEEN}compliance|[jd]''",
        stiffness=-1,
        part=LOSS,
        symbol="J″",
        tensile_symbol="D″",
    ),
    Kind(
        "complex compliance",
        (Y,),
        _COMPLIANCE,
        words=rf"(?:complex|dynamic){_BETWEEN}compliance|[jd] ?(?:\*|star|abs)",
        broader="compliance",
        stiffness=-1,
        part=MAGNITUDE,
        symbol="|J*|",
        tensile_symbol="|D*|",
    ),
    Kind(
        "permittivity",
        (Y,),
        names=rf"{_EPSILON}{_REAL}?|real(?:part)?(?:of)?{_EPSILON}'?|dielectricconstant|dk",
        words=r"permittivity|dielectric constant|(?:eps|epsilon|ε)'",
        part=STORAGE,
        symbol="ε′",
    ),
    Kind(
        "dielectric loss",
        (Y,),
        names=rf"{_EPSILON}{_IMAGINARY}|(?:imag(?:inary)?(?:part)?(?:of)?|loss){_EPSILON}'*"
        r"|dielectricloss(?:factor)?",
        words=r"dielectric loss(?: factor)?|(?:eps|epsilon|ε)''",
        part=LOSS,
        symbol="ε″",
    ),
    Kind("dynamic viscosity", (Y,), _FLOW, names=rf"{_ETA}'", words=r"(?:eta|η)'", flows=True, symbol="η′"),
    Kind(
        "out-of-phase viscosity",
        (Y,),
        _FLOW,
        names=rf"{_ETA}''",
        words=r"(?:eta|η)''",
        flows=True,
        symbol="η″",
    ),
    Kind("real impedance", (Y,), names=_impedance(_REAL, "re|real"), words=r"z'", part=STORAGE),
    Kind(
        "imaginary impedance",
        (Y,),
        names=_impedance(_IMAGINARY, "im|img|imag|imaginary"),
        words=r"z''",
        part=LOSS,
    ),
    Kind(
        "conductivity",
        (Y,),
        ("conductivity",),
        names=r"(?:ac)?conductivity'?|(?:sig(?:ma)?|σ)(?:'|ac)",
        words=r"conductivity",
    ),
    Kind(
        "complex modulus",
        (Y,),
        _PRESSURE,
        names=rf"complex{_MODE}{_MODULUS}(?:[ge]\*)?|[gem](?:\*|star|abs|complex)"
        rf"|{_MODE}{_MODULUS}(?:complexcomponent|[ge]\*)",
        words=rf"(?:complex|komplexer?|dynamic|abs|absolute){_BETWEEN}(?:{_STIFFNESS}|\w+modul)"
        rf"|[gem] ?(?:\*|star|abs)|abs [ge]|(?:{_MODULUS} )?magnitude",
        broader="modulus",
        stiffness=1,
        part=MAGNITUDE,
        symbol="|G*|",
        tensile_symbol="|E*|",
    ),
    Kind(
        "complex viscosity",
        (Y,),
        _FLOW,
        names=rf"complexviscosity(?:{_ETA}\*)?|{_ETA}(?:\*|star)|shearviscositycomplexcomponent",
        words=rf"complex{_BETWEEN}{_VISCOSITY}|(?:eta|η) ?(?:\*|star)",
        flows=True,
        symbol="|η*|",
    ),
    Kind(
        "tan delta",
        (Y,),
        names=r"tan(?:delta|d|δ)|(?:loss|damping)(?:factor|tangent)(?:tan(?:delta|δ))?",
        words=r"(?:tan|tg) ?(?:delta|d|δ|phi|φ|phase(?: angle)?)|^(?:tan|tg)$|verlustfaktor"
        r"|(?:loss|damping|dissipation) ?(?:factor|tangent)|^damping$",
        part=TANGENT,
        symbol="tan δ",
    ),
    Kind(
        "phase angle",
        (Y,),
        ("angle",),
        names=r"(?:phase(?:shift)?(?:angle)?|lossangle)(?:δ|delta|d)?|δ|delta",
        words=r"phase ?(?:angle|shift|lag)|loss ?angle|verlustwinkel"
        r"|(?:phase|δ|delta)(?: (?:\d+|deg\w*|rad\w*))?$",
        part=ANGLE,
        symbol="δ",
    ),
    Kind("angle", (Y,), ("angle",), words=r"angle", part=ANGLE),
)
_TRANSIENT = (
    Kind(
        "modulus",
        (Y,),
        _PRESSURE,
        names=rf"(?:stress)?(?:relax(?:ation)?)?{_MODE}{_MODULUS}[ge]?|[ge](?:t|r|rel|relax)?",
        words=r"\w*modul(?:us|i|e|o)?|^[ge]",
        stiffness=1,
    ),
    Kind(
        "relaxation modulus",
        (Y,),
        _PRESSURE,
        words=rf"relax(?:ations?)?{_BETWEEN}{_STIFFNESS}(?: [ge])?|[ge] ?(?:t|rel|relax\w*)|^[ge] ?r$"
        r"|m[oó]dul\w+ d[ei] (?:rela\w+|rilassamento)|модуль релаксации|松弛模量|緩和弾性率",
        broader="modulus",
        stiffness=1,
        symbol="G(t)",
        tensile_symbol="E(t)",
    ),
    Kind(
        "creep modulus",  # the reciprocal of a creep compliance
        (Y,),
        _PRESSURE,
        words=rf"(?:creep|kriech|apparent){_BETWEEN}{_STIFFNESS}(?: [ges](?: t)?)?|stiffness"
        r"|^s t$|^e ?c(?: t)?$|[ge] creep|module de fluage",
        broader="modulus",
        stiffness=1,
    ),
    Kind(
        "compliance",
        (Y,),
        _COMPLIANCE,
        names=rf"(?:recoverable)?(?:creep)?{_MODE}compliance[jd]?|[jd](?:t|r|creep)?",
        words=r"complian\w+|^[jd]",
        stiffness=-1,
    ),
    Kind(
        "creep compliance",
        (Y,),
        _COMPLIANCE,
        words=rf"(?:creep|total){_BETWEEN}compliance|[jd] ?(?:t|creep)|kriechnachgiebigkeit",
        broader="compliance",
        stiffness=-1,
        symbol="J(t)",
        tensile_symbol="D(t)",
    ),
    Kind(
        "recoverable compliance",  # without the viscous flow
        (Y,),
        _COMPLIANCE,
        words=rf"recover(?:able|y|ed){_BETWEEN}compliance(?: [jd](?: ?r)?(?: t)?)?|[jd] ?(?:r|rec)(?: t)?",
        broader="compliance",
        stiffness=-1,
        symbol="J_r(t)",
        tensile_symbol="D_r(t)",
    ),
    Kind(
        "non-recoverable compliance",
        (Y,),
        _COMPLIANCE,
        words=rf"(?:non ?|un|ir)recover\w+{_BETWEEN}compliance|j ?nr",
        stiffness=-1,
    ),
    Kind(
        "mean squared displacement",
        (Y,),
        ("area",),
        names=r"msd|meansquared?displacement",
        words=r"msd|mean squared? displacement",
    ),
    Kind(
        "viscosity",  # of a flow curve
        (Y,),
        _FLOW,
        names=r"(?:shear|apparent|steady|dynamic)?visc(?:osity)?(?:η|eta)?|eta|η",
        words=rf"{_VISCOSITY}|eta|η",
        flows=True,
        symbol="η",
    ),
    Kind(
        "transient viscosity",  # as a flow starts up
        (Y,),
        _FLOW,
        words=rf"(?:transient|start ?up|extensional|elongational){_BETWEEN}{_VISCOSITY}"
        r"|stress growth(?: coefficient| function)?|(?:eta|η) ?e? ?\+",
        broader="viscosity",
        flows=True,
    ),
    Kind("aged viscosity", (Y,), _FLOW),  # followed through storage, ageing or cure
    Kind(
        "relative viscosity",
        (Y,),
        ANY,
        words=rf"(?:relative|reduced|specific|intrinsic|inherent|normali[sz]ed){_BETWEEN}(?:{_VISCOSITY}|eta|η)"
        r"|(?:eta|η) ?\*? / (?:eta|η)|(?:eta|η) (?:r|rel|sp)",
    ),
    Kind(
        "stress",
        (STATE, X, Y),
        _PRESSURE,
        names=r"(?:shear)?stress(?:σ|τ)?|sigma|σ|tau|τ",
        words=r"(?:shear|tensile|yield|over)?stress(?:es)?|\w*spannung|contrainte|esfuerzo|sforzo|tensão|напряжение|^(?:sigma|σ)",
        stiffness=1,
        symbol="σ",
    ),
    Kind(
        "strain",
        (STATE, X, Y),
        ("fraction",),
        names=r"(?:shear|osc(?:illation)?)?strain(?:amplitude|γ)?|gamma|γ",
        words=r"strains?|elongation|\w*dehnung",
        stiffness=-1,
        symbol="γ",
        tensile_symbol="ε",
    ),
    Kind("force", (STATE, Y), ("force",), words=r"forces?|load|\w*kraft", stiffness=1, symbol="F"),
    Kind("torque", (STATE, Y), ("other",), words=r"torque|drehmoment", stiffness=1),
    Kind("displacement", (X, Y), ("length",), words=r"displacement|deflection|extension", stiffness=-1),
    Kind("strength", (Y,), ANY, words=r"strength|\w*festigkeit|tenacity|toughness|adhesion|uts"),
    Kind("hardness", (Y,), ANY, words=r"hardness|härte"),
)
_STATES = (
    Kind(
        "set temperature",
        (),
        ("temperature",),
        names=rf"(?:set(?:point)?|nominal|target|program(?:med)?){_TEMPERATURE}"
        rf"|{_TEMPERATURE}(?:set(?:point)?|nom(?:inal)?|target|r)|setpoint",
        broader="temperature",
    ),
    Kind(
        "temperature",
        (STATE, X),
        ("temperature",),
        names=r"(?:sample|specimen|measured|test|actual|isotherm(?:al)?|oven|furnace|chamber|plate|proben)?"
        rf"{_TEMPERATURE}(?:s|t|sample|meas(?:ured)?|/(?:f|freq(?:uency)?|w|ω))?",
        words=r"temps?[cfk]?(?<!temps)|\w*temp[eé]ratur\w*|температур\w*|\w*温度",
        sets_pace=True,
        symbol="T",
    ),
    Kind(
        "concentration",
        (STATE, Y),
        ("concentration", "mass concentration", "fraction", "loading", "force", "pressure", "other"),
        names=r"(?:salt|polymer)?(?:conc(?:entration)?|molarity)|c|salt"
        r"|(?:vol(?:ume)?|mass|weight)frac(?:tion)?|phi|φ|ϕ",
        words=r"conc|concentration|molarity|(?:vol|volume|mass|weight|mole) frac(?:tion)?|content",
        symbol="c",
    ),
    Kind(
        "age",  # as x, it is a time over which the material itself changes
        (STATE,),
        ("time",),
        names=r"(?:cure|curing|wait(?:ing)?|age?ing|rest|reaction|anneal(?:ing)?)time|age|tw|twait|te|days?",
        words=r"(?:cure|curing|wait|waiting|age?ing|rest|reaction|anneal|annealing|storage|exposure|immersion"
        r"|incubation|weathering|shelf) (?:time|period|duration|life)|age|age?ing|exposure"
        r"|(?:time|period|duration) (?:of|in) (?:cure|storage|age?ing|exposure)"
        r"|(?:aus)?lager\w*(?:zeit|dauer)",
        broader="time",
        x_kind="time",
        symbol="t_w",
    ),
    Kind(
        "humidity",
        (STATE,),
        ("fraction",),
        names=r"(?:nominal|target|set)?(?:(?:rel(?:ative)?)?humidity|rh)|(?:moisture|water)(?:content|activity)?",
        words=r"humidity|rh|(?:moisture|water) (?:content|activity)|moisture",
        symbol="H",
    ),
    Kind(
        "pressure",
        (STATE, Y),
        _PRESSURE,
        names=r"pressure",
        words=r"pressure|druck|pression|presión|^p$",
        sets_pace=True,
        symbol="P",
    ),
    Kind(
        "molar mass",
        (STATE, Y),
        ANY,
        names=r"mw|mol(?:ar|ecular)(?:mass|weight)",
        words=r"mol(?:ar|ecular) (?:mass|weight)",
        symbol="M",
    ),
    Kind("pH", (STATE, Y), names=r"ph", symbol="pH"),
    Kind("state", (), ANY, names=r"state"),
    Kind(
        "index",
        (),
        names=r"(?:index|idx|n[or]?|#|id|row|unnamed:0|(?:meas|data)?p(?:oin)?ts?|set|sweep|step|segment"
        r"|interval|run|rep(?:licate|eat)?|trial|cycle|scan|specimen|sample|unit|device|serial|item|coupon)"
        r"(?:n[or]|number|id|index|#)?",
    ),
)
KINDS = {kind.name: kind for kind in (*_AXES, *_OSCILLATORY, *_TRANSIENT, *_STATES)}
UNKNOWN_KIND = Kind("", ROLES, ANY)

# What a unit says where the name says nothing. Pa is not here, as it may be a stress or a modulus.
BY_DIMENSION = {
    "temperature": "temperature",
    "time": "time",
    "frequency": "frequency",
    "rate": "rate",
    "viscosity": "viscosity",
    "compliance": "compliance",
    "angle": "angle",
    "force": "force",
    "conductivity": "conductivity",
    "concentration": "concentration",
    "mass concentration": "concentration",
    "loading": "concentration",
    "molar mass": "molar mass",
}
# After a kind's words, these name something that is derived from it: "stress ratio", "viscosity index".
DERIVED = (
    r"ratio|coefficient|index|exponent|factor|constant|error|err|std|sd|stdev|deviation|uncertainty|"
    r"gradient|slope|sensor|gauge|number|id|code|fraction|grade"
)
# Units that nothing here converts, but which show that E is no modulus, or D no compliance.
FOREIGN_UNITS = (
    r"[mk]?V(?:/[mc]?m)?|[mµ]?A(?:/c?m[²2])?|[mk]?eV|[km]?(?:J|cal)(?:/.+)?|[mk]?W|[mcµu]?m\^?[²2]/s|"
    r"[mµu]?N[·. ]?m|k?N/m?m|[mµu]?m/(?:s|min)|(?:K|°C)/(?:s|min)|1/K|rpm"
)

# The reader's groups of columns.
FREQUENCIES = ("angular frequency", "frequency")
TIMES = ("step time", "time")
X_QUANTITIES = (*FREQUENCIES, "shear rate", *TIMES)
TEMPERATURES = ("set temperature", "temperature")
STATE_QUANTITIES = (
    "state",
    *TEMPERATURES,
    "concentration",
    "age",
    "humidity",
    "pressure",
    "molar mass",
    "pH",
)

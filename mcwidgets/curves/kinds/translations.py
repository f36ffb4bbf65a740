"""Quantities as instruments and users name them in other languages, in lower case and without spaces."""

TRANSLATIONS = {
    "angular frequency": "kreisfrequenz winkelfrequenz pulsation fréquenceangulaire frecuenciaangular "
    "frequenzaangolare frequênciaangular częstośćkątowa угловаячастота круговаячастота 角频率 角周波数 "
    "(?:úhlová|kruhová)frekvence aç[ıi]salfrekans",
    "frequency": "frequenz fréquence frecuencia frequenza frequência częstotliwość частота 频率 周波数 "
    "frekvence kmitočet frekans",
    "shear rate": "scherrate schergeschwindigkeit vitessedecisaillement tauxdecisaillement "
    "velocidaddecizalla velocidaddecorte velocitàditaglio taxadecisalhamento szybkośćścinania "
    "скоростьсдвига 剪切速率 せん断速度 smykovárychlost rychlostsmykovédeformace (?:kayma|kesme)h[ıi]z[ıi]",
    "step time": "abschnittszeit intervallzeit",
    "time": "zeit temps tiempo tempo czas время 时间 時間 čas doba zaman süre",
    "storage modulus": "moduledestockage módulodealmacenamiento móduloelástico moduloelastico "
    "moduloconservativo módulodearmazenamento modułzachowawczy модульнакопления 储能模量 貯蔵弾性率 "
    "(?:elastický|paměťový|soufázový|akumulační)modul (?:depolama|saklama|elastik)modülü?",
    "loss modulus": "módulodepérdidas? móduloviscoso moduloviscoso modulodissipativo módulodeperda "
    "modułstratności модульпотерь 损耗模量 損失弾性率 (?:ztrátový|viskózní)modul (?:kay[ıi]p|viskoz)modülü?",
    "complex viscosity": "komplexeviskosität betrag(?:der)?viskosität viscositécomplexe viscosidadcompleja "
    "viscositàcomplessa viscosidadecomplexa lepkośćzespolona комплекснаявязкость 复数[黏粘]度 複素粘度 "
    "komplexníviskozita (?:kompleks|karmaş[ıi]k)viskozite",
    "tan delta": "verlustfaktor facteurdeperte tg(?:delta|d|δ) 损耗因子 損失係数 損失正接 "
    "ztrátový(?:faktor|činitel) kay[ıi]pfaktörü",
    "phase angle": "(?:phasen(?:verschiebungs)?|verlust)winkelδ? anglede(?:phase|perte) ángulodefase "
    "angolodifase ângulodefase kątfazowy 相位角 位相角 fázový(?:úhel|posun) fazaç[ıi]s[ıi]",
    "modulus": "relaxationsmodul schubmodul modulederelaxation móduloderelajación modulodirilassamento "
    "модульрелаксации 松弛模量 緩和弾性率 relaxačnímodul gevşememodülü",
    "compliance": "(?:kriech)?nachgiebigkeit complaisance(?:defluage)? cedevolezza podatność податливость "
    "(?:蠕变)?柔量 (?:クリープ)?コンプライアンス (?:creepová)?poddajnost sünmeuyumu",
    "viscosity": "(?:scher)?viskosität viscosité viscosidade? viscosità lepkość вязкость [黏粘]度 "
    "viskozit[ae]",
    "stress": "(?:schub)?spannung contrainte(?:decisaillement)? esfuerzo(?:cortante|decorte)? "
    "sforzo(?:ditaglio)? tensão(?:decisalhamento)? напряжение(?:сдвига)? (?:剪切)?应力 (?:せん断)?応力 "
    "(?:smykové)?napětí gerilme kaymagerilmesi",
    "strain": "(?:scher)?deformation dehnung déformation deformación deformazione деформация (?:剪切)?应变 "
    "(?:せん断)?ひずみ deformace gerinim",
    "temperature": "температура 温度 teplota s[ıi]cakl[ıi]k",
    "concentration": "konzentration concentración concentrazione концентрация 浓度 濃度 koncentrace derişim "
    "konsantrasyon",
    "index": "messpkt messpunkte? punkt(?:nr)?",
}

# The letters beyond ASCII of each language that a Latin code page serves, the usual page first.
ALPHABETS = {
    "cp1252": ("äöüß", "àâçéèêëîïôùûüœ", "áéíóúüñ", "àèéìòù", "áâãàçéêíóôõú", "åäöé", "æøåé"),
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıöşüâî\u0307",),  # İ is i and a dot in lower case
}

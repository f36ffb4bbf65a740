"""Quantities as instruments and users name them in other languages, in lower case and without spaces."""

TRANSLATIONS = {
    "angular frequency": "kreisfrequenz winkelfrequenz pulsation fréquenceangulaire frecuenciaangular "
    "frequenzaangolare frequênciaangular częstośćkątowa угловаячастота круговаячастота 角频率 角周波数",
    "frequency": "frequenz fréquence frecuencia frequenza frequência częstotliwość частота 频率 周波数",
    "shear rate": "scherrate schergeschwindigkeit vitessedecisaillement tauxdecisaillement "
    "velocidaddecizalla velocidaddecorte velocitàditaglio taxadecisalhamento szybkośćścinania "
    "скоростьсдвига 剪切速率 せん断速度",
    "step time": "abschnittszeit intervallzeit",
    "time": "zeit temps tiempo tempo czas время 时间 時間",
    "storage modulus": "moduledestockage módulodealmacenamiento móduloelástico moduloelastico "
    "moduloconservativo módulodearmazenamento modułzachowawczy модульнакопления 储能模量 貯蔵弾性率",
    "loss modulus": "módulodepérdidas? móduloviscoso moduloviscoso modulodissipativo módulodeperda "
    "modułstratności модульпотерь 损耗模量 損失弾性率",
    "complex viscosity": "komplexeviskosität betrag(?:der)?viskosität viscositécomplexe viscosidadcompleja "
    "viscositàcomplessa viscosidadecomplexa lepkośćzespolona комплекснаявязкость 复数[黏粘]度 複素粘度",
    "tan delta": "verlustfaktor facteurdeperte tg(?:delta|d|δ) 损耗因子 損失係数 損失正接",
    "phase angle": "(?:phasen(?:verschiebungs)?|verlust)winkelδ? anglede(?:phase|perte) ángulodefase "
    "angolodifase ângulodefase kątfazowy 相位角 位相角",
    "modulus": "relaxationsmodul schubmodul modulederelaxation móduloderelajación modulodirilassamento "
    "модульрелаксации 松弛模量 緩和弾性率",
    "compliance": "(?:kriech)?nachgiebigkeit complaisance(?:defluage)? cedevolezza podatność податливость "
    "(?:蠕变)?柔量 (?:クリープ)?コンプライアンス",
    "viscosity": "(?:scher)?viskosität viscosité viscosidade? viscosità lepkość вязкость [黏粘]度",
    "stress": "(?:schub)?spannung contrainte(?:decisaillement)? esfuerzo(?:cortante|decorte)? "
    "sforzo(?:ditaglio)? tensão(?:decisalhamento)? напряжение(?:сдвига)? (?:剪切)?应力 (?:せん断)?応力",
    "strain": "(?:scher)?deformation dehnung déformation deformación deformazione деформация "
    "(?:剪切)?应变 (?:せん断)?ひずみ",
    "temperature": "температура 温度",
    "concentration": "konzentration concentración concentrazione концентрация 浓度 濃度",
    "index": "messpkt messpunkte? punkt(?:nr)?",
}

"""What the columns of a shop's table are called."""

import re

from edge.formats.words.terms import Terms, words_of

COLOURS = Terms("""
    yellow red blue green black white orange violet purple magenta cyan brown pink grey gray gold silver
    rubine rubin rhodamine reflex scarlet crimson carmine vermilion ochre umber sienna ultramarine cobalt
    indigo turquoise teal maroon bronze lemon rose phthalo quinacridone pms pantone hks tio titanium zinc
    opaque carbon oxide cadmium cerulean viridian alizarin process *gelb *blau *grun *schwarz *weiss *violett
    *braun rot *warmrot *rubinrot *purpur jaune rouge bleu vert noir blanc rubis amarillo rojo azul verde
    negro blanco naranja violeta rubi cian giallo rosso blu nero bianco arancio viola rubino ciano amarelo
    vermelho preto branco laranja geel rood blauw groen zwart wit oranje zołty czerwony niebieski zielony
    czarny biały *желт *красн *сини *зелен *черн *белыи *белила *голуб *пурпур *оранж *фиолет 黄 黃 红 紅 蓝
    藍 绿 綠 黑 黒 白 橙 紫 青 赤 緑 墨色 イエロー レッド ブルー グリーン ブラック ホワイト マゼンタ シアン
    노랑 빨강 파랑 초록 검정 황색 적색 청색 녹색 흑색 백색
""")
_WHITE = Terms("white wht *weiss blanc blanco bianco branco wit biały biel *белил *белыи 白 ホワイト")
_EXTENDER = Terms("""
    *extender extendor *verschnitt *lasur *transparentweiss *transparantwit *transparentlack *mischlack
    laketine extensor extendedor allongeur allongement allungante alargador letdown *verlenger *экстендер 冲淡 沖淡
    撤淡 维利油 維利油 透明油 透明墨 透明白 メジウム メジューム メディウム ビクトリア 메디움 메지움 미디움
    익스텐더
""")
_CLEAR = Terms("""
    clear transparent transparente transparant trasparente trans transp tr klar farblos colourless colorless
    incolore incoloro incolora transparentny transparentna *прозрачн 透明 투명
""")
_MIXING = Terms("mixing mix tint tinting blending neutral reducing extending let dilution")
_CARRIER = Terms("""
    base medium varnish vehicle lacquer clear down ink lack basis laque laca lacca vernis barniz verniz
    vernice baza *основа *база
""")
PERHAPS_EXTENDER = Terms("""
    base medium clear varnish transparent trans ext tw binder vehicle rest balance remainder carrier lacquer diluent
    technicalvarnish lack firnis bindemittel vernis barniz verniz vernice transparente 调墨油 調墨油 光油 ニス
""")
_CARRIERS = Terms("clear medium varnish vehicle binder lacquer transparent vernis barniz *firnis")
ADDITIVES = Terms("""
    additive additives drier dryer wax retarder thinner reducer solvent water defoamer antifoam hardener
    catalyst photoinitiator *additiv *trockenstoff *verdunn *losemittel wasser diluant solvant eau diluyente
    diluente disolvente agua aditivo 溶剂 溶剤 稀释 助剂 添加剂
""")
TOTALS = Terms("""
    total totals totale totaal tot sum summe suma somme soma somma *gesamt razem *итого *всего *сумма 合计 总
    總 合計 総 합계 총
""")
BATCHES = Terms(
    "batch final pot mix mixed mixture *ansatz *mischung lote lot lotto melange mezcla miscela 批量"
)
AMOUNTS = Terms("""
    amount amounts amt quantity qty weight weights wt mass conc concentration percent percentage pct share
    proportion strength level dilution tint dose dosage content loading size net *menge *anteil *gewicht
    *konzentration *prozent *einwaage *masse quantite poids pourcentage teneur cantidad peso porcentaje
    concentracion quantita percentuale concentrazione quantidade porcentagem concentracao hoeveelheid ilosc
    stezenie udział *количеств *концентрац *масса вес доля 浓度 濃度 用量 含量 比例 重量 质量 百分比 配合量
    配合比 割合 比率 농도 함량 비율 중량 무게
""")
INKS = Terms("""
    ink inks base bases colorant colourant colorants pigment component ingredient toner dye paint material
    colour color *farbe *farbmittel *komponente encre composant couleur tinta colorante componente inchiostro
    colore cor inkt kleur farba *краска *компонент *пигмент 油墨 色浆 基墨 原墨 色料 颜料 インキ インク 잉크
    안료
""")
NAMES = Terms("""
    name names description desc designation shade swatch colour color spot title *bezeichnung *farbname
    *probenname *musterbez *farbton farbe muster nom teinte couleur echantillon nombre muestra nome campione
    amostra colore cor naam kleur monster nazwa probka *название *наименование *образец имя цвет 名 样品 樣品
    试样 颜色 顏色 サンプル 試料 이름 시료 샘플 색상 명칭
""")
SUBSTRATES = Terms("""
    substrate paper stock board blank unprinted bare media card carton film foil paperwhite none *papier
    *substrat *bedruckstoff *karton *unbedruckt support papel sustrato soporte substrato carta supporto
    podłoze *бумага *подложка 纸 紙 基材 承印物 空白 종이 용지 원지
""")
# Figures that shops keep beside a recipe.
PROPERTIES = Terms("""
    film coat coating coatweight laydown coverage thickness anilox bcm lpi lpcm volume bar rod mesh gsm
    grammage viscosity visc cup zahn tack ph temp temperature humidity rh speed pressure rpm price cost costs
    eur usd gbp density densities dens od status gloss opacity contrast whiteness yellowness brightness
    metamerism chroma hue de dl da db dc dh delta cmc error diff difference deviation tolerance tol pass fail
    result row line no nr num number index id seq sequence order count item position pos page sheet run rep
    repeat replicate date time printed measured created modified year week month hour hours minutes min sec
    age drying dry note notes comment comments remark remarks description operator technician user author
    customer client job lot batch code sku article reference version revision substrate paper stock press
    machine supplier tare roller passes impressions hex rgb srgb angle aperture geometry backing dot gain tvi
    transfer solids shift *viskos *temperatur *preis *kosten *dichte *schicht *auftrag *datum *zeile *nummer lfd
    *bemerkung *feuchte *geschwindigkeit *rasterwalze *volumen *auslauf *glanz *kunde charge *grammatur
    *flachengewicht uhrzeit *viscosi *densit *densid prix cout epaisseur ligne numero vitesse remarque
    grammage precio coste costo fecha fila espesor gramaje velocidad humedad prezzo riga spessore data preco
    linha prijs dikte lepkosc cena lp *вязкост *температур *цена *плотност *дата *номер *толщин *примечан 粘度
    黏度 温度 溫度 湿度 价格 價格 单价 成本 密度 膜厚 墨层 墨量 克重 网纹 速度 日期 时间 序号 编号 行号 备注
    備註 说明 色差 価格 単価 日付 番号 備考 점도 온도 가격 단가 날짜 번호 비고 밀도
""")
_OF_AN_INK = Terms("""
    price cost lot density viscosity de delta temperature *preis *dichte *viskos prix precio prezzo charge
    粘度 黏度 价格 单价 密度
""")
_NO_INK = Terms("""
    thickness anilox bcm lpi gsm viscosity visc zahn ph temp temperature humidity price cost date time note notes
    comment comments remark remarks coatweight weight row id lot *viskos *temperatur *preis *datum
""")
# These say whose name or which number a column has, and it is not the sample's.
OTHERS = Terms("""
    operator technician user author customer client job file instrument device library collection substrate
    paper press machine supplier note notes comment comments remark remarks date time space scale mode type
    status by hex result lot batch *bemerkung *kunde 备注 備考 비고
""")
TOLERANCES = Terms(
    "tolerance tolerances tol *toleranz tolerancia tolleranza *допуск 容差 允差 公差 許容 허용"
)
PLACEHOLDERS = Terms("""
    sheet tabelle feuil feuille hoja foglio planilha folha blad arkusz лист 工作表 シート 시트 data table
    export sample samples step trial print test patch mix measurement measurements reading readings spectra
    results ladder ladders tint tints drawdown drawdowns dilution dilutions series probe versuch essai file
""")


def is_extender(name: str) -> bool:
    """By its name alone.

    >>> [is_extender(name) for name in ("Mixing clear", "Blanc transparent", "Mixing white", "Clear blue base")]
    [True, True, False, False]
    """
    words = words_of(name)
    if any(word in COLOURS and word not in _WHITE and word not in ("pantone", "pms") for word in words):
        return False
    if _EXTENDER.found_in(name) or _EXTENDER.found_in("".join(words)):
        return True
    if len(words) == 1:  # as in "clearbase"
        return any(_name_extender(words[0][:cut], words[0][cut:]) for cut in range(3, min(len(words[0]), 14)))
    return any(_name_extender(one, other) for one in words[:8] for other in words[:8] if one != other)


def _name_extender(quality: str, thing: str) -> bool:
    if quality in _CLEAR:
        return thing in _CARRIER or thing in _WHITE or (thing == "wt" and quality != "clear")
    return quality in _MIXING and thing in _CARRIER and thing != "ink"


def names_a_carrier(name: str) -> bool:
    """Whether it could be an extender by a word in it, as "Press varnish" could."""
    return _CARRIERS.found_in(name) and not (COLOURS.found_in(name) or is_surely_property(name))


def ink_in_title(text: str) -> str:
    """The ink that a title or a sheet's name gives to the ladder under it, or "".

    >>> ink_in_title("Ink: P-185"), ink_in_title("Rubine ladder"), ink_in_title("Paper: bright white")
    ('P-185', 'Rubine', '')
    """
    key, colon, value = (part.strip() for part in re.sub("[=：]", ":", text[:200]).partition(":"))
    if colon and INKS.make_up(re.sub("(?i)name", "", key)) and not SUBSTRATES.found_in(value):
        return value
    name = without_placeholders(text[:200] if not colon or PLACEHOLDERS.make_up(key) else "")
    is_colour = (
        COLOURS.found_in(name) and not SUBSTRATES.found_in(name) and not re.search("[,;&]| and ", name)
    )
    return name if is_colour and len(words_of(name)) <= 5 else ""


def without_placeholders(name: str) -> str:
    """ "Rubine" of "Tint ladder - Rubine", and nothing of "Sheet 1"."""
    name = re.sub(r"^\d\d? ?[-.)] ?(?=\D)", "", name)
    words = [word for word in re.split(r"[\s_]+", name) if word.strip("-–:")]
    if PLACEHOLDERS.make_up(name):
        return ""
    kept = [word for word in words if not (PLACEHOLDERS.make_up(word) or word.casefold() in ("of", "for"))]
    return name.strip() if len(kept) == len(words) else " ".join(kept)


def is_surely_property(heading: str) -> bool:
    """Whether no ink would be called so."""
    words = [word for word in words_of(heading) if not word.isdigit()]
    return _has_unit_sign(heading) or (bool(words) and words[-1] in _OF_AN_INK) or _NO_INK.found_in(heading)


def _has_unit_sign(heading: str) -> bool:
    return any(sign in heading for sign in "°℃$€£¥µμ№Δ∆²³") or "/m" in heading.casefold()


def is_property(heading: str) -> bool:
    """Whether the column has a figure about a print, and not an ink such as "High density black"."""
    words = [word for word in words_of(heading) if not word.isdigit()]
    words[1:-1] = [word for word in words[1:-1] if word not in ("de", "da")]  # as in "Terre de Sienne"
    if _has_unit_sign(heading):
        return True
    if not any(word in PROPERTIES for word in words):
        return heading.strip() == "#"
    if re.fullmatch(
        r"(?i)(?!de.?(00|2000|76|94))[a-z]{2}[ -]?\d{2,}|(ink|base)? ?(no|nr)\.? ?\d+", heading.strip()
    ):
        return False  # a maker's code, such as "DA-100"
    if not COLOURS.found_in(heading):
        return True
    return words[-1] in _OF_AN_INK or (words[0] in _OF_AN_INK and words[0] not in ("lot", "charge"))


def is_substrate(name: str) -> bool:
    words = words_of(name)
    return "".join(words) in ("noink", "white") or (
        SUBSTRATES.found_in(name) and not re.search(r"[1-9]\d* ?%", name)
    )

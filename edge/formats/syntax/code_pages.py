"""Guesses the code page of a text that is not UTF-8: the one in which its words look most like words."""

import re
from collections.abc import Callable
from itertools import islice

# Our choices. A score is the mean, over a file's words, of how usual their characters are, from 0 to 1.
_LEAST_SCORE = 0.45
_LEAST_LEAD = 0.1  # over the next best, or the file is refused
_SURE_SCORE, _SURE_LEAD, _SURE_BYTES = 0.8, 0.25, 6
_LISTED, _STANDARD, _RARE = 1.0, 0.5, 0.1  # a character below, one in its code page's first level, any other

_WORD = re.compile(rb"(?:[\x81-\xfe]\d[\x81-\xfe]\d|[@-~\x80-\xff]){1,400}")
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšž"
_CENTRAL = "áâäăąćčçďđéěęëíîĺľłńňóôöőŕřśšşťţúůűüýźżžß"
_SIGNS = frozenset("°±²³µ·×®©™€£–—‘’‚“”„«»…•§½¼¾ºª´¡¿\xa0")
# Colours, the words of the trade, and what is common in the names of things.
_HAN = frozenset(
    "红黄蓝绿黑白灰紫橙青棕褐粉金银铜朱赤丹碧翠靛玫瑰桃橘桔柠檬咖啡米奶茶草天海湖深浅淡亮暗中大小特专色彩墨油纸张品洋光射荧萤"
    "原基冲调透明剂浆料颜样试标准名称号编序波长反率度量重比例配方含浓日期时间备注说合计总客户产包装盒袋印刷版胶水性耐晒哑卡涂布牛皮"
    "一二三四五六七八九十百上下左右前后新老正主副底面的和花叶果木石玉宝珠珊瑚琥珀象牙雪霜云山森林春夏秋冬国家公司第批次测目打稿实地"
    "紅黃藍綠銀銅檸淺專紙張螢熒沖調劑漿顏樣試標準稱號編長濃時間備註說計總戶產裝膠曬塗葉寶雲國測實藏群孔雀苹蘋葡萄酒土砖磚军軍蕨"
    "黒緑茜紺藤桜櫻肌空若鼠薄鮮港夕焼焦黛萌葱浅吹梅松竹菜柿栗抹本見番用特練刷濃度値"
)
_HANGUL = frozenset(
    "가각간갈감강개거건검것게겨격견결경계고곡골공과관광교구국군귤그금기김꽃나난남내너네노녹논농누늘니다단달담당대더데도독동두드들등디"
    "라락란람랑래러런레렌로록롤료루류르름리린림립마막만말망매머먹메면명모목무문물미민밀바박반발밝밤방배백버번베벽변별보복본봄부북분불붉"
    "브블비빛빨사산살삼상새색샘생서석선설성세소속솔송수숲순스시식신실심쑥아안암압야약양어언얼업에엘여역연열엷영예옅오옥온올와완요용우운"
    "울원월위유율은을음의이인일임입잉자작잔장재저적전점정제조종주준중즈지진질짙차참창채처천철청체초최추출치친카커코콜크클키타탄태터테토"
    "통투트특티파판팔패퍼페편평포표푸품풀프플피필핑하학한함합항해핵행험현형호혼홍화환황회후흑흰히옐젠렛"
)


def likeliest(data: bytes) -> tuple[str | None, bool]:
    """The code page, or None, and whether the others are far less likely. Numbers are the same in all."""
    found = (match[0] for match in _WORD.finditer(data))
    words = list(dict.fromkeys(islice((word for word in found if not word.isascii()), 2000)))
    scores = {
        name: sum(score(word, name) for word in words) / len(words)
        for name, score in _SCORES.items()
        if words
    }
    ranked = sorted(
        (name for name in scores if scores[name] > _RARE and _decodes(data, name)),
        key=lambda name: -scores[name],
    )
    # Chinese in its everyday characters is the likeliest of what cannot be told apart.
    undecided = "gb18030" if words and _decodes(data, "gb2312") else None
    if not ranked or scores[ranked[0]] < _LEAST_SCORE:
        return undecided, False
    best = ranked[0]
    text = b" ".join(words)
    rivals = [name for name in ranked if text.decode(name, "replace") != text.decode(best, "replace")]
    lead = scores[best] - max((scores[name] for name in rivals), default=0.0)
    if lead < _LEAST_LEAD and _SCORES[best] is _east_asian:
        return undecided, False
    enough = best == "cp1252" or (_SCORES[best] is _east_asian and len(text) >= _SURE_BYTES)
    # Greek, Hebrew and Thai would pass for Cyrillic, so that is never sure.
    return best, enough and scores[best] >= _SURE_SCORE and lead >= _SURE_LEAD


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _latin(word: bytes, encoding: str) -> float:
    """Accents stand among plain letters, and signs stand singly. East Asian bytes come in pairs."""
    text = word.decode(encoding, "replace")
    letters = _WESTERN if encoding == "cp1252" else _CENTRAL
    inner = text.strip("“”„‘’«»\xa0°") if len(text) > 2 else text
    if _decodes(word, "utf-8") or re.search("[a-zA-Z][³¹£¿¥¾¼][a-zA-Z]", inner):
        return 0.0
    for run in re.findall(r"[^\0-\x7f]+", inner):
        cased = run[1:] == run[1:].lower() or (run[0].isupper() and run[1:] == run[1:].upper())
        accents = run != text and len(run) <= 3 and set(run.lower()) <= {*letters, "\xa0"} and cased
        if not (run in _SIGNS or (len(run) == 1 and run.lower() in letters) or accents):
            return 0.0
    return 1.0 if encoding == "cp1252" else 0.9


def _cyrillic(word: bytes, encoding: str) -> float:
    text = word.decode(encoding, "replace")
    if not re.search("[аеёиоуыэюяіАЕЁИОУЫЭЮЯ]", text) or re.search("(?i)^[ьъы]|[^аеёиоуыэюяі]{5}", text):
        return 0.0
    return (
        0.9
        if re.fullmatch("[А-яЁёІі][а-яёіїє]{2,}", text)
        else 0.55 * bool(re.fullmatch("[А-ЯЁ]{3,}|[а-я]+", text))
    )


def _east_asian(word: bytes, encoding: str) -> float:
    wide = [character for character in word.decode(encoding, "replace") if not character.isascii()]
    return sum(_usualness(character, encoding) for character in wide) / len(wide) if wide else 0.0


def _usualness(character: str, encoding: str) -> float:
    if character in "（）［］％，：・·－～　℃°":
        return _LISTED
    code = character.encode(encoding, "ignore")
    if "\u3041" <= character <= "\u30ff":  # kana, which the Chinese and Korean code pages have too
        return _LISTED if encoding in ("cp932", "euc_jp") else _RARE
    if character in (_HANGUL if encoding == "cp949" else _HAN):
        return _LISTED
    first, last, least_second = _FIRST_LEVELS[encoding]
    return (
        _STANDARD
        if len(code) == 2 and first <= code <= last and code[1] >= least_second
        else _RARE * character.isalpha()
    )


# Where each standard keeps its characters in daily use.
_FIRST_LEVELS = {
    "gb18030": (b"\xb0\xa1", b"\xd7\xf9", 0xA1),
    "cp950": (b"\xa4\x40", b"\xc6\x7e", 0x40),
    "cp932": (b"\x88\x9f", b"\x98\x72", 0x40),
    "euc_jp": (b"\xb0\xa1", b"\xcf\xd3", 0xA1),
    "cp949": (b"\xb0\xa1", b"\xc8\xfe", 0xA1),
}
_SCORES: dict[str, Callable[[bytes, str], float]] = {
    "cp1252": _latin,
    "cp1250": _latin,
    "cp1251": _cyrillic,
    **dict.fromkeys(_FIRST_LEVELS, _east_asian),
}

"""Names in a code page that the file does not state come out right, or the file is questioned."""

import itertools

import pytest

from edge.errors import InkmatchError
from edge.formats.mapping import Account
from edge.formats.reading import samples_in

NAMES = {
    "cp949": "빨강 노랑 파랑 진한초록 연두색 하늘색 감청 자주 황금빛 별색1호 먹 "
    "코카콜라레드 살구 쪽빛 벚꽃 올리브 베이지 뽕나무",
    "cp932": "赤 金赤 紅 藍 墨 草色 群青 特色ブルー さくら 山吹色 臙脂 浅葱 オレンジ 濃紺 萌黄 琥珀色 鶯 ｵﾚﾝｼﾞ",
    "euc_jp": "さくら 金赤 特色ブルー 群青 山吹色",
    "cp950": "大紅 金紅 天藍 草綠 中黃 特別色橘 深咖啡 桃紅 射光藍 墨綠 鵝黃 丈青 胭脂 鐵灰 香檳金",
    "gbk": "红 绿 大红 金光红 射光蓝 中黄 桃红 孔雀蓝 可口可乐红 蒂芙尼蓝 爱马仕橙 "
    "藏青 胭脂 專色橙 深藍 鵝黃 香檳金 故宫红",
    "cp1252": "Grün Größe Crème Añil Coração Blå Rød Écru Doré",
    "cp1250": "Żółty Różowy Błękit Žlutá Červená Hnědá Zöld Világoskék Roșu".replace("ș", "ş"),
    "cp1251": "Синий Желтый Красный ЧЕРНЫЙ Охра Бирюза",
    "cp1253": "Κόκκινο Μπλε Πράσινο Ώχρα",
    "cp1254": "Kırmızı Yeşil Sarı Gümüş",
    "cp874": "แดงสด เขียว น้ำเงิน",
}


def outcome(names, encoding):
    content = "".join(f"{name},50,1,2\n" for name in names)
    account = Account()
    try:
        samples = samples_in(f"Name,L,a,b\n{content}".encode(encoding), "file", account=account)
    except InkmatchError as error:
        assert "--encoding" in str(error)
        return "asked"
    if [sample.name for sample in samples] == list(names):
        return "right"
    return "asked" if any("--encoding" in warning for warning in account.warnings) else "wrong"


@pytest.mark.parametrize("encoding", NAMES)
def test_no_name_is_changed_in_silence(encoding):
    names = NAMES[encoding].split()
    files = [*itertools.combinations(names, 1), *itertools.combinations(names, 2)]
    wrong = [file for file in files if outcome(file, encoding) == "wrong"]
    # The bytes of this Thai word alone are also valid UTF-8, which nothing can tell apart.
    assert wrong == [("แดงสด",)] * (encoding == "cp874")


@pytest.mark.parametrize(
    "encoding", ["cp949", "cp932", "euc_jp", "cp950", "gbk", "cp1252", "cp1250", "cp1251"]
)
def test_a_few_names_are_enough_to_read_them(encoding):
    names = NAMES[encoding].split()
    files = [names[at : at + 3] for at in range(len(names) - 3)] if encoding != "cp1250" else [names]
    assert [file for file in files if outcome(file, encoding) != "right"] == []

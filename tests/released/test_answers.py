import json
from pathlib import Path

from tests.released.answers import answers


def test_every_released_json_key_is_still_there_with_its_type(tmp_path):
    released = json.loads(Path(__file__).with_name("answers.json").read_text())
    now = answers(tmp_path)
    missing = {command: set(keys.split()) - now[command] for command, keys in released.items()}
    assert {command: keys for command, keys in missing.items() if keys} == {}

"""The page in a real browser, used as an engineer would."""

import json
from contextlib import ExitStack

import pytest
from live_page import BROWSER_ARGUMENTS, serving
from playwright.sync_api import expect, sync_playwright
from support import CHAINS, HOSTILE_NAMES, program, run_json

import rfcascade as rf

TEXT = """\
# A receiver
input: {power: -90 dBm, bandwidth: 1 MHz}
stages:
  # Ahead of the LNA
  - {name: Filter, type: filter, loss: 1.5}
  - {name: LNA, gain: 18 ± 1 dB, nf: 0.9, iip3: 12, ip1db: 2}  # rev C
  - {name: Mixer, type: mixer, gain: -7, nf: 7.5, iip3: 22, ip1db: 12}
modes:
  bypass: {LNA: {gain: -2, nf: 2}}
requirements:
  - {id: R-1, metric: gain, min: 8, modes: [default]}
"""
PATIENCE_MS = 20_000

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=BROWSER_ARGUMENTS)
        yield browser
        browser.close()


@pytest.fixture
def opened(browser):
    """Opens the page on a file. No script may fail, and nothing may be fetched from elsewhere."""
    faults = []
    with ExitStack() as stack:

        def open_on(path=None, **options):
            address = stack.enter_context(serving(path, **options))
            page = stack.enter_context(browser.new_context(viewport={"width": 1366, "height": 768})).new_page()
            origin = address.partition("/?")[0]
            page.on("pageerror", faults.append)
            page.on("request", lambda request: origin in request.url or faults.append(request.url))
            page.goto(address)
            settle(page)
            return page

        yield open_on
    assert not faults


@pytest.fixture
def page(opened, file):
    return opened(file)


def settle(page):
    expect(page.locator("main:not([hidden])")).to_have_attribute("aria-busy", "false")


def number(text):
    return float(text.replace("−", "-"))


def tile(page, key):
    return page.locator(f'main:not([hidden]) .tile[data-key="{key}"] .number')


def figures(page):
    settle(page)
    pairs = page.eval_on_selector_all(
        "main:not([hidden]) .tile", "all => all.map(each => [each.dataset.key, each.children[1].textContent])"
    )
    return {key: number(text) for key, text in pairs if key != "verdict"}


def assert_shows(page, expected):
    shown = figures(page)
    assert shown == pytest.approx({key: expected[key] for key in shown}, abs=0.0051)


def field(page, label):
    return page.get_by_role("textbox", name=label, exact=True)


def enter(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Enter")
    settle(page)


def stage_names(page):
    settle(page)
    return page.locator("#stages h3").all_text_contents()


def save(page):
    page.get_by_role("button", name="Save…").click()
    page.locator("#save-confirm").click()
    expect(page.locator("#save-dialog")).to_be_hidden()


def test_everything_follows_a_drag_and_save_writes_what_was_shown(page, file):
    box = page.get_by_label("LNA Gain slider").bounding_box()
    middle = box["y"] + box["height"] / 2
    before = page.locator("#levels .trace.signal").get_attribute("d")
    page.mouse.move(box["x"] + 0.63 * box["width"], middle)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.4 * box["width"], middle, steps=8)
    settle(page)

    # The button is still down.
    gain = field(page, "LNA Gain, dB").input_value()
    assert 0 < float(gain) < 8
    expected = run_json("analyze", file, "--set", f"LNA.gain={gain}")
    assert_shows(page, expected["system"])
    expect(page.locator('[data-key="gain_db"] .change')).to_have_text(f"−{18 - float(gain):.2f} dB")
    expect(page.locator(".shares.noise")).to_have_attribute("data-dominant", expected["dominant"]["noise"])
    expect(page.locator("#cascade tbody tr").last).to_contain_text(f"{expected['system']['nf_db']:.2f}")
    assert page.locator("#levels .trace.signal").get_attribute("d") != before
    # Gain less 8.5 dB of loss, against a limit of 8 dB; the worst case has 1 dB less.
    expect(page.locator(".margin.here")).to_have_text(f"−{16.5 - float(gain):.2f} dB")
    expect(page.locator(".margin.worst")).to_have_text(f"−{17.5 - float(gain):.2f} dB")
    page.mouse.up()
    settle(page)
    page.locator("#levels").press("End")
    expect(page.locator("#readout")).to_contain_text(f"NF so far{expected['system']['nf_db']:.2f} dB")

    page.get_by_role("button", name="Undo").click()
    expect(tile(page, "gain_db")).to_have_text("9.50")
    page.get_by_role("button", name="Redo").click()
    page.get_by_role("button", name="Save…").click()
    expect(page.locator("#save-body")).to_contain_text(f"18 dB → {gain} dB")
    assert file.read_text(encoding="utf-8") == TEXT
    page.locator("#save-confirm").click()
    expect(page.locator('[data-key="gain_db"] .change')).to_have_text("as in the file")
    assert file.read_text(encoding="utf-8") == TEXT.replace("18 ± 1", f"{gain} ± 1")
    assert_shows(page, run_json("analyze", file)["system"])


def test_a_drag_of_the_input_power_reaches_the_table_out_of_sight_and_every_readout(page):
    page.set_viewport_size({"width": 1366, "height": 500})
    expect(page.locator("#cascade")).not_to_be_in_viewport()
    slider = page.get_by_label("Input power slider")
    slider.hover()
    page.mouse.down()
    slider.fill("-60")
    # 9.5 dB of gain in all, and 1.5 dB of loss in the first stage.
    expect(page.locator("#cascade tbody tr").last).to_contain_text("−50.50")
    page.mouse.up()
    page.locator("#levels").press("Home")
    expect(page.locator("#readout")).to_contain_text("Signal−61.50 dBm")


def test_fields_take_units_and_flag_what_is_wrong(page, file):
    enter(page, "LNA NF, dB", "-3")
    expect(field(page, "LNA NF, dB")).to_have_attribute("aria-invalid", "true")
    expect(page.locator('[data-stage="LNA"] .flag:not(:empty)')).to_contain_text("0 dB or more")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    field(page, "LNA NF, dB").press("Escape")
    expect(field(page, "LNA NF, dB")).to_have_value("0.9")
    enter(page, "Mixer IIP3, dBm", "100 mW")
    enter(page, "Bandwidth", "200 kHz")
    enter(page, "Ambient", "85 C")
    enter(page, "Input power, dBm", "-10")
    overrides = {"Mixer.iip3": 20, "input.bandwidth": 2e5, "ambient": "85 C", "input.power": -10}
    result = rf.analyze(file, overrides=overrides)
    assert_shows(page, result.system)
    assert page.locator("#warnings code").all_text_contents() == [each.code for each in result.warnings] != []
    page.get_by_role("button", name="Reset").click()
    assert_shows(page, rf.analyze(file).system)


def test_a_drag_beyond_the_data_stays_at_the_last_good_value(opened, file):
    stages = "stages: [{name: Cable, loss: {table: {0.95 GHz: 1, 1.05 GHz: 2}}}]"
    file.write_text(f"input: {{frequency: 1 GHz}}\n{stages}\n", encoding="utf-8")
    page = opened(file)
    slider = page.get_by_label("Frequency slider")
    slider.hover()
    page.mouse.down()
    for frequency in ("1030000000", "1080000000"):
        slider.fill(frequency)
        settle(page)
    page.mouse.up()
    expect(page.locator("#settings .flag:not(:empty)")).to_contain_text("outside its table")
    expect(slider).to_have_value("1030000000")
    # Four fifths of the way from 1 dB to 2 dB.
    expect(tile(page, "gain_db")).to_have_text("−1.80")
    page.locator("#levels").hover()
    expect(page.locator("#readout")).to_contain_text("Gain so far−1.80 dB")
    enter(page, "Cable Loss, dB", "3")
    save(page)
    assert "{0.95 GHz: 2.2, 1.05 GHz: 3.2}" in file.read_text(encoding="utf-8")


def test_by_keyboard_alone(page, file):
    unnamed = (
        "all => all.filter(e => !(e.labels?.length || e.ariaLabel || e.matches('button') && e.textContent)).length"
    )
    assert page.eval_on_selector_all("input, select, button", unnamed) == 0
    page.get_by_label("LNA Gain slider").focus()
    for _ in range(5):
        page.keyboard.press("ArrowRight")
    expect(field(page, "LNA Gain, dB")).to_have_value("18.5")
    page.get_by_label("Move Filter later").focus()
    for order in (["LNA", "Filter", "Mixer"], ["LNA", "Mixer", "Filter"]):
        page.keyboard.press("Enter")
        expect(page.locator("#stages h3")).to_have_text(order)
    page.keyboard.press("Control+z")
    assert stage_names(page) == ["LNA", "Filter", "Mixer"]
    page.locator("#levels").press("ArrowRight")
    expect(page.locator("#readout")).to_contain_text("After LNASignal−71.50 dBm")
    page.keyboard.press("Control+s")
    page.locator("#save-confirm").press("Enter")
    expect(page.locator("#save-dialog")).to_be_hidden()
    lines = TEXT.replace("18 ±", "18.5 ±").splitlines(keepends=True)
    assert file.read_text(encoding="utf-8") == "".join([*lines[:3], lines[5], *lines[3:5], *lines[6:]])


def test_adding_and_removing_stages_and_editing_a_mode(page, file):
    page.get_by_label("Remove LNA").click()
    expect(page.locator('[data-stage="LNA"] .flag:not(:empty)')).to_contain_text("named by mode 'bypass'")
    page.get_by_role("button", name="Add stage…").click()
    page.get_by_label("Type").select_option("attenuator")
    enter(page, "Name", "Mixer")
    expect(page.locator("#add-error")).to_contain_text("used twice")
    enter(page, "Name", "Pad")
    page.get_by_label("Remove Filter").click()
    assert stage_names(page) == ["LNA", "Mixer", "Pad"]
    page.locator("#mode").select_option("bypass")
    settle(page)
    enter(page, "LNA Gain, dB", "-1")
    expect(tile(page, "gain_db")).to_have_text("−11.00")
    save(page)
    assert_shows(page, rf.analyze(file, mode="bypass").system)
    assert rf.analyze(file).system.gain_db == pytest.approx(18 - 7 - 3)


def test_the_page_follows_the_disk_and_never_saves_over_a_change(page, file):
    enter(page, "LNA Gain, dB", "20")
    file.write_text(TEXT.replace("loss: 1.5", "los: 1.5"), encoding="utf-8")
    expect(page.locator("#problems")).to_contain_text("rx.yaml:5:")
    expect(tile(page, "gain_db")).to_have_text("11.50")
    file.write_text(TEXT.replace("loss: 1.5", "loss: 2.5"), encoding="utf-8")
    expect(tile(page, "gain_db")).to_have_text("10.50")
    expect(page.locator("#problems")).to_be_hidden()

    page.get_by_role("button", name="Save…").click()
    expect(page.locator("#save-dialog")).to_be_visible()
    file.write_text(f"{TEXT}# from the editor\n", encoding="utf-8")
    page.locator("#save-confirm").click()
    expect(page.locator("#save-error")).to_contain_text("changed on disk")
    assert file.read_text(encoding="utf-8") == f"{TEXT}# from the editor\n"
    page.locator("#save-confirm").click()
    expect(page.locator("#save-dialog")).to_be_hidden()
    assert file.read_text(encoding="utf-8") == f"{TEXT.replace('18 ±', '20 ±')}# from the editor\n"

    enter(page, "Mixer NF, dB", "9")
    file.write_text(TEXT.replace("name: Mixer", "name: Converter"), encoding="utf-8")
    expect(page.locator("#toast")).to_contain_text("dropped")
    assert stage_names(page) == ["Filter", "LNA", "Converter"]


def test_a_slow_answer_never_overwrites_a_newer_one(page):
    held = []
    page.route("**/api/frame", lambda route: held.append(route), times=1)
    slider = page.get_by_label("LNA Gain slider")
    with page.expect_request("**/api/frame"):
        slider.fill("10")
    slider.fill("30")
    # Had the newer value been sent, it would be answered by the time that a later request is.
    with page.expect_response("**/api/watch"):
        pass
    expect(page.locator("#chain")).to_have_attribute("aria-busy", "true")
    held[0].continue_()
    settle(page)
    assert (tile(page, "gain_db").text_content(), slider.input_value()) == ("21.50", "30")


def test_names_stay_text(opened, file):
    names = [*HOSTILE_NAMES, '<img src=x onerror="alert(1)">', "__proto__"]
    stages = [{"name": name, "gain": 3, "nf": 1, "iip3": 20} for name in names]
    requirements = [{"id": name, "metric": "nf", "max": 9, "at": name} for name in names]
    chain = {"name": names[1], "stages": stages, "modes": {names[1]: {}}, "requirements": requirements}
    file.write_text(json.dumps(chain), encoding="utf-8")
    page = opened(file)
    assert stage_names(page) == names
    enter(page, f"{names[1]} Gain, dB", "4")
    expect(page.locator("#lamps")).to_contain_text("7 of 7 pass")
    save(page)
    assert page.locator("body script, body img").count() == 0
    assert rf.analyze(file)[names[1]].own.gain_db == 4


def test_without_a_file_the_two_tone_view_opens_and_examples_are_offered(opened):
    page = opened()
    page.get_by_label("IIP3 slider").fill("5")
    page.get_by_label("Move in pairs").uncheck()
    page.get_by_label("Tone f2 slider").fill("-23")
    assert_shows(page, rf.twotone(iip3=5, gain=15, input=(-20, -23), nf=3, bandwidth=1e6).to_dict())
    expect(tile(page, "verdict")).to_have_text("good")
    expect(page.locator(".plot > svg")).to_have_count(3)

    page.get_by_role("button", name="Measured").click()
    enter(page, "IM3 low, dBm", "0")
    expect(page.locator("#bench .flag:not(:empty)")).to_contain_text("not below the fundamental")
    enter(page, "IM3 low, dBm", "-45")
    expect(tile(page, "oip3_dbm")).to_have_text("15.00")
    for kind, start in (("CSV", b"Name,"), ("PDF", b"%PDF")):
        with page.expect_download(timeout=3 * PATIENCE_MS) as download:
            page.get_by_role("button", name=f"Download {kind}").click()
        assert start in download.value.path().read_bytes()[:10]

    page.get_by_label("Open a chain").select_option("superhet")
    enter(page, "LNA Gain, dB", "20")
    page.get_by_role("button", name="Changes…").click()
    with page.expect_download() as download:
        page.locator("#save-confirm").click()
    assert download.value.suggested_filename == "superhet.yaml"
    assert download.value.path().read_bytes() == (CHAINS / "superhet.yaml").read_bytes().replace(b"n: 18", b"n: 20")


def test_a_browser_is_refused_without_the_token_from_another_origin_and_beyond_the_size(page):
    assert page.evaluate("fetch('/api/start', {method: 'POST', body: '{}'}).then(answer => answer.status)") == 403
    api = page.url.replace("?token=", "") + "/api/start"
    for headers in ({"Origin": "http://site.example"}, {"Host": "site.example"}):
        assert page.request.post(api, data="{}", headers=headers).status == 403
    large = "api => fetch(api, {method: 'POST', body: ' '.repeat(1000001)}).then(answer => answer.status)"
    assert page.evaluate(large, api) == 413
    assert page.goto(page.url.partition("?")[0]).status == 403
    expect(page.locator("body")).to_contain_text("token is missing")

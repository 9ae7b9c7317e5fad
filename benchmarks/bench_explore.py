"""The live page in a real browser: from a slider's event to the repaint that shows its figures.

Each move waits for the last one's repaint. Moves that come faster also wait for the request that is under way.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from timing import Ratio

FRAME_MS = 1000 / 60
MOVES = 120

# A task posted from an animation frame runs once that frame is painted.
DRAG = """async ([slider, moves]) => {
  const gain = document.querySelector('[data-key="gain_db"] .number');
  const painted = () => new Promise((done) => requestAnimationFrame(() => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = done;
    port2.postMessage(null);
  }));
  const times = [];
  slider.dispatchEvent(new PointerEvent("pointerdown"));
  for (let move = 0; move < moves; move += 1) {
    const changed = new Promise((done) => new MutationObserver((_, watcher) => done(watcher.disconnect()))
      .observe(gain, { characterData: true, subtree: true }));
    // A browser delivers a drag's events at the start of a frame.
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
    await changed;
    await painted();
    times.push(performance.now() - start);
  }
  return times;
}"""


def chain(gain, tail=""):
    pair = "  - {{name: Amp {0}, gain: {1}, nf: 2, iip3: 25, ip1db: 12}}\n  - {{name: Pad {0}, loss: 5}}\n"
    stages = "".join(pair.format(number, gain) for number in range(10))
    return f"input: {{power: -70 dBm, bandwidth: 1 MHz}}\nstages:\n{stages}{tail}"


REQUIREMENTS = """\
conditions: {ambient: [-40 C, 25 C, 85 C]}
requirements:
  - {metric: nf, max: 8}
  - {metric: sfdr, min: 60}
  - {metric: gain, min: 5, max: 30, yield: 99%}
"""


def drag_ms(browser, text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rx.yaml")
        path.write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "rfcascade", "explore", path, "--no-open"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
                    page.goto(server.stdout.readline().strip())
                    slider = page.get_by_label("Amp 1 Gain slider").element_handle()
                    return page.evaluate(DRAG, [slider, MOVES])
            finally:
                server.terminate()


def measure():
    if (chromium := shutil.which("chromium")) is None:
        print("skipped: the live page is timed in chromium, which is not installed")
        return
    cases = {"20 stages": chain("6"), "20 stages with tolerances and requirements": chain("6 ± 0.5", REQUIREMENTS)}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        for what, text in cases.items():
            times = drag_ms(browser, text)
            median, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
            detail = f"median {median:.1f} ms, 90% within {slow:.1f} ms"
            yield Ratio(f"slider to repaint, {what}, in 60 Hz frames", median / FRAME_MS, at_most=3, detail=detail)
        browser.close()

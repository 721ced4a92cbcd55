"""The Explore page in a real browser."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import fairviz
from fairviz.graph.views import display_names
from fairviz.run.settings import STOPS
from tests.browser import driver

MOVING = ("cost", "coupling", "repaired", "network", "after", "change")
STILL = ("original", "before")


def canvas(page, name):
    return page.locator(f"[data-figure='{name}'] canvas")


def pictures(page):
    page.wait_for_timeout(500)  # points glide to their places
    return {name: canvas(page, name).evaluate("(c) => c.toDataURL()") for name in MOVING + STILL}


def card(page, name):
    return page.locator(f"[data-metric='{name}'] .value")


def shown_list(page):
    return page.locator("[data-stage='after'] button").all_inner_texts()


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def test_the_first_screen_holds_slider_metrics_and_heatmaps(page, server):
    page.goto(server)
    driver.wait_for_explore(page, "current")
    expected = fairviz.evaluate(fairviz.load("workplace"), strength="auto")
    served = fairviz.suggest(fairviz.load("workplace"), fix="repair", strength="auto").to_dict()

    for name, before, after in (
        *((key, served["before"][key], served["after"][key]) for key in ("di_at_k", "agreement")),
        ("recall_at_k", expected.before["recall_at_k"].mean, expected.after["recall_at_k"].mean),
    ):
        expect(card(page, name)).to_have_text(f"{after:.2f}")
        expect(page.locator(f"[data-metric='{name}'] .was")).to_have_text(f"{before:.2f}")
    for name, paper in (("agreement", "consistency"), ("recall_at_k", "auc")):
        aside = page.locator(f"[data-metric='{name}'] .aside")
        expect(aside).to_contain_text(f"to {expected.after[paper].mean:.2f}")
    expect(page.locator("[data-row='di'] td").nth(1)).to_have_text(
        f"{expected.after['di'].mean:.2f}"
    )
    expect(page.locator(".notes")).to_contain_text(f"strength is {served['strength']:.2f}")
    for part in (
        ".slider",
        ".cards",
        ".findings",
        *(f"[data-figure='{name}']" for name in MOVING[:3]),
    ):
        expect(page.locator(f".live {part}")).to_be_in_viewport(ratio=1)

    # The list that is shown, of a node that was clicked, is the one in the download.
    graph, chosen = fairviz.load("workplace"), page.locator("[data-stage='before'] button").last
    name = chosen.inner_text()
    chosen.click()
    expect(page.locator(".person h3")).to_contain_text(name)
    driver.wait_for_explore(page, "current")
    driver.press(page, "Download")
    _, *rows = rows_of(driver.download(page, "Suggestions: every").read_bytes())
    names = dict(zip(graph.ids, display_names(graph), strict=True))
    assert shown_list(page) == [names[other] for node, other, *_ in rows if names[node] == name]
    given = np.zeros(graph.adjacency.shape)
    for node, other, *_ in rows:
        given[graph.ids.index(node), graph.ids.index(other)] = 1
    is_candidate = graph.adjacency.toarray() + np.eye(graph.node_count) == 0
    chances = is_candidate * 10 / is_candidate.sum(axis=1, keepdims=True)
    is_across = graph.membership[:, None] != graph.membership

    def counted_di(owners):
        sides = is_across[owners].ravel()
        listed, due = (np.bincount(sides, places[owners].ravel()) for places in (given, chances))
        return f"{listed[1] / due[1] / (listed[0] / due[0]):.2f}"

    by_links = np.argsort(np.diff(graph.adjacency.indptr), kind="stable")
    expect(page.locator(".band")).to_contain_text([counted_di(q) for q in np.split(by_links, 4)])
    expect(page.locator(".band.warned")).to_contain_text(["least linked", "best linked"])

    # Every page gives this setting the same figure and the same verdict.
    expect(card(page, "di_at_k")).to_have_text(di := counted_di(by_links))
    assert (served["after"]["outcome"], served["reached"]) == ("within", True)
    expect(page.locator(".verdict")).to_contain_text(re.compile("goal reached.*within the tol"))
    page.keyboard.press("Escape")
    driver.go_to(page, "Trade-off")
    answer = page.locator(".st-key-answer")
    expect(answer).to_contain_text(re.compile(f"reaches the goal.* to {di}, within the tolerance"))
    driver.go_to(page, "Compare")
    row = page.locator(".st-key-compare-table tbody tr").nth(1)
    expect(row).to_contain_text(re.compile(rf"paper's repair\s*{di} .*reached\s*within"))


def test_a_warning_offers_a_setting_that_then_shows_what_was_promised(page, server):
    sent, upstreams = [], []

    def relay(socket):
        upstreams.append(upstream := socket.connect_to_server())
        socket.on_message(lambda message: (sent.append(message), upstream.send(message)))

    page.route_web_socket("**/_stcore/stream", relay)
    page.goto(f"{server}/?graph=G3&splits=1&lam=0&predictor=resource-allocation")
    note = page.locator(".note.warning")
    expect(page.locator("[data-metric='di_at_k'] .flag")).to_be_visible()
    expect(note.locator(".offer button")).to_be_visible()
    expect(page.locator("[data-metric='agreement'] .aside")).to_contain_text("is not defined")
    promised = re.search(r"DI ([\d.]+\d)", note.locator("small").inner_text())[1]
    late = next(one for one in reversed(sent) if b"setting-strength" in one)
    note.locator(".offer button").click()
    expect(card(page, "di_at_k")).to_have_text(promised)
    driver.wait_for_explore(page, "current")
    notes = page.locator(".notes")
    expect(notes).not_to_contain_text(re.compile("overshoots|less fair|costs the group"))
    expect(page.get_by_text("this is a spectral picture")).to_be_visible()

    # A message that left before the offer was taken, and arrives after it, changes nothing.
    upstreams[0].send(late)
    page.locator(".live input[type=range]").press("ArrowRight")
    expect(page).to_have_url(re.compile(r"lam=0\.001"))
    assert "strength=auto" in page.url


def test_the_switch_keeps_the_groups_even_and_back_undoes_each_change(page, server):
    page.goto(f"{server}/?graph=G1&splits=1&lam=abc")
    expect(page.get_by_text("lam=abc, which cannot be used")).to_be_visible()
    live, switch = page.locator(".live"), page.get_by_role("switch", name="Keep the groups even")
    automatic = page.get_by_label("Automatic strength", exact=True)
    expect(live).to_have_attribute("data-lam", "0")
    expect(automatic).to_be_checked()

    switch.check()
    expect(page).to_have_url(re.compile("keep_even=True"))
    told = page.locator(".gain").filter(has_text="can no longer be held").inner_text()
    lost = float(re.search(r"From λ = ([\d.]+) on", told)[1])
    held = STOPS[STOPS.index(lost) - 1]
    at = {
        lam: fairviz.suggest("G1", fix="repair", lam=lam, keep_even=True).to_dict()["after"]
        for lam in (0, held, lost)
    }
    assert at[lost]["di_at_k"] < 0.9 <= at[held]["di_at_k"]
    assert f"{at[0]['agreement']:.2f} at λ = 0" in told
    page.get_by_label("Exact λ").fill(str(held))
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile(f"lam={held}&"))
    for name in ("di_at_k", "agreement"):
        expect(card(page, name)).to_have_text(f"{at[held][name]:.2f}")

    page.get_by_text("Automatic strength", exact=True).click()
    expect(switch).not_to_be_checked()
    expect(page).not_to_have_url(re.compile("keep_even"))
    driver.go_to(page, "Data")
    expect(page).to_have_url(re.compile(r"/data\?graph=G1"))
    page.go_back()
    expect(automatic).not_to_be_checked()
    page.go_back()
    expect(switch).to_be_checked()
    expect(automatic).to_be_checked()
    page.go_back()
    expect(live).to_have_attribute("data-lam", "0")
    page.go_forward()
    expect(live).to_have_attribute("data-lam", f"{held:g}")

    page.goto(f"{server}/?graph=nine&splits=1&fix=each-list")
    expect(page.locator(".note.warning")).to_contain_text("good figures mean nothing")
    expect(page.locator(".verdict")).to_have_count(0)
    expect(switch).to_have_count(0)


def test_provisional_figures_stay_when_cancelled_and_are_refined_when_resumed(page, server):
    # So many splits that Cancel comes long before the last.
    first, final = (fairviz.evaluate(fairviz.load("G1"), lam=10, splits=n) for n in (1, 60))
    page.goto(f"{server}/?graph=G1&splits=60&lam=10&strength=1")
    recall, status = page.locator("[data-metric='recall_at_k']"), page.locator(".live .status")
    recall.get_by_text("provisional").wait_for()
    driver.press(page, "Cancel")
    expect(status).to_contain_text("Cancelled after")
    expect(page.locator(".ticks span").last).to_have_class("provisional chosen")
    expect(recall.locator(".interval")).to_have_text("provisional")
    expect(card(page, "recall_at_k")).to_have_text(f"{first.after['recall_at_k'].mean:.2f}")
    expect(recall.locator(".was")).to_have_text(f"{first.before['recall_at_k'].mean:.2f}")
    # The served lists need no split, so their figure is final.
    di = final.to_dict()["served"]["after"]["di_at_k"]
    expect(card(page, "di_at_k")).to_have_text(f"{di:.2f}")
    expect(page.locator("[data-metric='di_at_k'] .interval")).to_contain_text(" to ")

    driver.press(page, "Resume")
    expect(recall.locator(".interval")).to_contain_text(" to ")
    expect(card(page, "recall_at_k")).to_have_text(f"{final.after['recall_at_k'].mean:.2f}")
    driver.go_to(page, "Data")  # which ends the work on the other stops


def test_leaving_while_payloads_unpack_is_no_error(page, server):
    page.add_init_script("""
        const read = Response.prototype.arrayBuffer;
        const gate = new Promise((open) => (window.openGate = open));
        Response.prototype.arrayBuffer = function () {
            window.unpacking = true;
            return gate.then(() => read.call(this));
        };""")
    page.goto(f"{server}/?graph=karate&splits=1&fix=none")
    page.wait_for_function("window.unpacking")
    driver.go_to(page, "Data")
    expect(page.locator(".live")).to_have_count(0)
    page.evaluate("openGate()")
    page.wait_for_timeout(500)
    assert page.problems == []


def test_figures_follow_a_drag_without_the_server_and_the_rest_follows_its_end(page, server):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(f"{server}/?graph=G1&splits=1&lam=0")
    driver.wait_for_explore(page)
    driver.wait_for_explore(page, "advised")
    while sent:  # until the last poll, which may be a few seconds late, has gone out
        sent.clear()
        driver.skip_seconds(page, 5)
    before, segregation = pictures(page), card(page, "assortativity").inner_text()
    listed, caption = shown_list(page), page.locator("[data-figure='cost'] figcaption")
    expect(caption).to_contain_text("Dots mark")

    driver.grab_thumb(page)
    for stop in range(1, 11):
        driver.move_thumb(page, stop)
    during = pictures(page)
    assert sent == []
    assert [name for name in before if before[name] != during[name]] == list(MOVING)
    assert card(page, "assortativity").inner_text() != segregation
    assert shown_list(page) != listed
    driver.move_thumb(page, 13)
    expect(caption).to_contain_text("No match carries a tenth")
    driver.move_thumb(page, 10)

    page.mouse.up()
    expect(page).to_have_url(re.compile(r"lam=1\.0"))
    page.get_by_role("button", name="Download").click()
    expect(page.get_by_text("The repaired graph at λ = 1,")).to_be_visible()
    saved = driver.download(page, "CSV (edges only)")
    name, data = saved.name, saved.read_bytes()
    expected = fairviz.repair(fairviz.load("G1"), lam=1).graph
    assert name == "G1-repaired-lam-1.csv"
    assert len(rows_of(data)) - 1 == expected.edge_count
    page.keyboard.press("Escape")
    driver.go_to(page, "Trade-off")
    expect(page.get_by_role("spinbutton", name=re.compile("^λ"))).to_have_value("1")


def test_evenness_moves_the_lists_and_a_conflict_stands_under_the_slider(page, server):
    page.goto(f"{server}/?graph=karate&splits=1&fix=overall&top_k=3&cap=2")
    conflict, loads = page.locator(".conflict"), page.locator("[data-figure='loads'] figcaption")
    expect(conflict).to_contain_text("“Most lists for one” = 2 allows 68 places")
    expect(page.locator("[data-figure='worth']:not(.stale)")).to_be_visible()
    expect(page.get_by_test_id("stAlert").filter(has_text="cannot all be met")).to_have_count(0)

    driver.grab_thumb(page)
    driver.move_thumb(page, 0)
    expect(loads).to_contain_text("and in 2 now")
    expect(conflict).to_be_hidden()
    assert "evenness" not in page.url
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"(?=.*cap=2).*evenness=0\.0"))
    expect(page.locator(".costs")).to_contain_text("The caps leave 34 places")


def test_an_exact_lambda_is_marked_until_it_is_computed(page, server):
    page.goto(f"{server}/?graph=karate&splits=1&strength=1")
    driver.wait_for_explore(page, "current")
    entry = page.get_by_label("Exact λ")
    entry.fill("-3")
    entry.press("Enter")
    expect(page.get_by_text("λ must be a number from 0")).to_be_visible()

    # Read in the same turn as the change, before any answer can have come.
    seen = entry.evaluate("""(entry) => {
        entry.value = "0,037";
        entry.dispatchEvent(new Event("change"));
        const live = entry.closest(".live");
        return [...live.querySelectorAll("figure.stale .cover, .value")].map((e) => e.textContent);
    }""")
    assert seen == ["…"] * 4 + ["Computing λ = 0.037…"] * len(MOVING)
    driver.wait_for_explore(page, "current")
    expected = fairviz.repair(fairviz.load("karate"), lam=0.037).assortativity
    expect(card(page, "assortativity")).to_have_text(f"{expected:.2f}")


def test_heatmaps_name_nodes_and_save_and_each_group_has_its_coupling(page, server):
    page.goto(f"{server}/?graph=G5&splits=1&lam=0")
    driver.wait_for_explore(page, "current")
    figure = page.locator("[data-figure='coupling']")
    graph = fairviz.load("G5")
    result = fairviz.repair(graph)

    page.get_by_label("The group whose cost").select_option(index=2)
    canvas(page, "coupling").hover(position={"x": 150, "y": 150})
    expect(figure.locator(".tip")).to_contain_text(re.compile(rf"{graph.groups[2]}: \d+"))
    header, *rows = rows_of(driver.download(page, "CSV", figure).read_bytes())
    ids, points = result.coupling_ids[2]
    places = np.ix_([ids.index(row[0]) for row in rows], [points.index(n) for n in header[1:]])
    shares = np.array([row[1:] for row in rows], dtype=float)
    np.testing.assert_allclose(shares, len(ids) * result.couplings[2][places], atol=1e-3)
    image = Image.open(io.BytesIO(driver.download(page, "PNG", figure).read_bytes()))
    assert len(image.getcolors(10**6)) > 20


def test_a_lasso_marks_the_same_nodes_in_the_network_and_the_keyboard_works(page, server):
    page.goto(f"{server}/?graph=G1&splits=1&lam=0")
    driver.wait_for_explore(page, "current")
    driver.wait_for_explore(page, "advised")  # a late note would move the figures down
    canvas(page, "before").scroll_into_view_if_needed()
    plain, box = pictures(page), canvas(page, "before").bounding_box()

    page.mouse.move(box["x"] + 6, box["y"] + 6)  # inside the rounded corner
    page.mouse.down()
    for across, down in ((0.5, 0), (0.5, 1), (0, 1)):
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=3)
    page.mouse.up()

    assert 50 < int(page.locator(".live").get_attribute("data-selected")) < 100
    assert pictures(page)["network"] != plain["network"]
    for key in ("Escape", "ArrowRight", " "):
        canvas(page, "network").press(key)
    expect(page.locator(".live")).to_have_attribute("data-selected", "1")
    page.locator(".live input[type=range]").press("ArrowRight")
    expect(page).to_have_url(re.compile(r"lam=0\.001"))


def test_names_that_are_markup_stay_text_in_every_hover(page, server):
    names = [f"=<img src=x{n}.png>" for n in range(12)]
    nodes = "id,team\n" + "".join(
        f"{n},{'<b>a' if i < 6 else '*b*'}\n" for i, n in enumerate(names)
    )
    edges = "source,target\n" + "".join(f"{names[i]},{names[i - 1]}\n" for i in range(12))
    page.goto(f"{server}/data")
    driver.upload(page, {"edges.csv": edges, "nodes.csv": nodes})
    page.get_by_role("button", name="Explore this graph").click()
    driver.wait_for_explore(page, "current")

    for name in ("repaired", "after"):
        canvas(page, name).press("ArrowRight")
        expect(page.locator(f"[data-figure='{name}'] .tip")).to_contain_text("=<img src=x")
    expect(page.locator(".live .legend")).to_have_text("*b*<b>a")
    expect(page.locator(".live img")).to_have_count(0)
    saved = driver.download(page, "CSV", page.locator("[data-figure='after']"))
    assert {row[0] for row in rows_of(saved.read_bytes())[1:]} == {f"'{n}" for n in names}
    driver.press(page, "Download")
    expect(page.get_by_text("have an apostrophe in front")).to_be_visible()
    assert set(pd.read_excel(driver.download(page, "The same lists"))["source"]) == set(names)


def test_the_job_board_is_a_click_away_and_its_chart_counts_the_downloaded_lists(page, server):
    page.goto(f"{server}/?splits=1&fix=each-list")
    expect(page.locator("[data-figure='chosen']")).to_be_visible()
    expect(page.locator("[data-figure='repaired'], [data-figure='prices']")).to_have_count(0)
    expect(page.locator(".live .slider")).to_be_hidden()
    driver.press(page, "Try a job board")
    figure = page.locator("[data-figure='items']:not(.stale)")
    expect(figure).to_contain_text("items without a fix")
    _, *drawn = rows_of(driver.download(page, "CSV", figure).read_bytes())
    driver.press(page, "Download")
    _, *rows = rows_of(driver.download(page, "Suggestions: every").read_bytes())

    graph = fairviz.load("job-board")
    people = graph.first_item
    jobs = dict(zip(display_names(graph)[people:], graph.ids[people:], strict=True))
    women = {graph.ids[at] for at in np.flatnonzero(graph.membership == 1)}
    assert len(drawn) >= 14
    for name, _, group, share, others, _ in drawn[1::2]:
        is_woman = [person in women for person, job, *_ in rows if job == jobs[name]]
        counted = np.bincount(is_woman, minlength=2) / [people - len(women), len(women)]
        assert (group, [float(others), float(share)]) == ("woman", pytest.approx(counted, abs=1e-3))

    page.keyboard.press("Escape")
    page.go_back()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("300 nodes")
    expect(page.get_by_text("You chose: Re-rank each list")).to_be_visible()

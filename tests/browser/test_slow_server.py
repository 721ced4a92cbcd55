"""Explore beside a server that is slow to answer."""

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser import driver


def test_no_poll_follows_a_click_while_the_server_works_on_it(page, server):
    # Such a poll reaches the server during the change of page, and leaves the new page blank.
    sockets, sent, answers, is_slow = [], [], [], False

    def relay(socket):
        upstream = socket.connect_to_server()
        sockets.append(socket)

        def to_server(message):
            sent.append(message)
            upstream.send(message)

        def to_browser(message):
            if is_slow and answers:
                return answers.append(message)
            if is_slow and ForwardMsg.FromString(message).session_status_changed.script_is_running:
                answers.append(message)
            socket.send(message)

        socket.on_message(to_server)
        upstream.on_message(to_browser)

    page.route_web_socket("**/_stcore/stream", relay)
    page.goto(f"{server}/?seed=77&splits=10")
    driver.wait_for_explore(page, "figures")
    is_slow = True
    driver.press(page, "Change graph")
    while not answers:
        page.wait_for_timeout(50)
    page.keyboard.press("Shift")  # however late the server began, the polls are stopped from here
    before = len(sent)
    driver.skip_seconds(page, 5)  # longer than an unanswered poll holds back the next
    assert len(sent) == before
    for message in answers[1:]:
        sockets[0].send(message)
    is_slow = False
    expect(page.get_by_test_id("stFileUploaderDropzone").first).to_be_visible()

import os
import subprocess
import sys


def test_a_reset_link_leads_to_the_port_that_the_server_took(start_server, repository):
    server = start_server()

    def command(*arguments):
        line = [sys.executable, repository / "run", *arguments]
        env = os.environ | server.store.env
        return subprocess.run(line, env=env, check=True, capture_output=True, text=True).stdout

    command("manage", "shell", "-c", "User.objects.create(username='nurse')")
    assert f"  {server.url}/" in command("account", "reset", "nurse")

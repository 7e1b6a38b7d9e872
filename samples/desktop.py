"""A desktop script: it asks for the password once, and from then on uses the keychain.

Set EDAM_CONSUMER_KEY and EDAM_CONSUMER_SECRET to your API key, and EDAM_SERVICE to the service.
"""

import getpass
import os

import edam


def log_in() -> None:
    login = edam.PasswordLogin(
        username=input("Username: "),
        password=getpass.getpass(),
        consumer_key=os.environ["EDAM_CONSUMER_KEY"],
        consumer_secret=os.environ["EDAM_CONSUMER_SECRET"],
    )
    credentials = login.login(ask_code=lambda hint: input(f"Two-factor code {hint}: "))
    # With the password saved too, the client logs in again by itself when the token expires.
    edam.Keychain().save(credentials, password=login)


def main() -> None:
    try:
        client = edam.Client.from_keychain()
    except edam.LoginError:
        log_in()
        client = edam.Client.from_keychain()
    with client:
        print("Notes with something left to do:")
        for note in client.search("todo:false"):
            print(f"  {note.title}  {client.link_to(note)}")


if __name__ == "__main__":
    main()

"""Positions from the OwnTracks app, which publishes on owntracks/USER/DEVICE."""

from planner.formats.gateways.observation import Faulty, Found, Message, Observation, Unused, dig


def owntracks(message: Message) -> Found:
    for entry in message.entries:
        match dig(entry, "_type"):
            case "location":
                # The topic comes first, since the broker can vouch for it. Anyone may choose any tracker id.
                levels = message.topic.split("/")[-2:] if message.topic else []
                names = ["/".join(levels), *levels] if levels else [str(entry.get("tid"))]
                position = (entry.get("lat"), entry.get("lon"))
                values = {"acc": entry.get("acc")}
                yield Observation(names, values, entry.get("tst"), entry.get("_id"), position=position)
            case "encrypted":
                yield Faulty("it is encrypted; turn off the app's encryption key, and use TLS")
            case None:
                yield Faulty("an OwnTracks message needs _type")
            case other:
                yield Unused(f"the type {other!r:.60} is no location")

import math
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from pydantic import TypeAdapter, ValidationError

from planner.model.hours import DailyHours, Hours, Moment, Zone, daily_spans, midnight_after, time_of

BERLIN = ZoneInfo("Europe/Berlin")  # in 2027 its clocks go forward on 28 March, and back on 31 October


def at(text):
    return datetime.fromisoformat(f"2027-{text}").replace(tzinfo=BERLIN).timestamp()


def hours(text, *bounds):
    return Hours(daily_spans(text), BERLIN, *bounds)


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("6-18", "06:00-18:00"),
        ("6am to 6.30 p.m.", "06:00-18:30"),
        ("12am-12pm", "00:00-12:00"),
        ("0600\u20131800", "06:00-18:00"),
        ("14:00-18:00; 06:00-12:00", "06:00-12:00|14:00-18:00"),
        (["06:00-12:00", "11:00-13:00"], "06:00-13:00"),
        ("22:00-24:00|00:00-04:00", "22:00-04:00"),
        ("18:00-00:00", "18:00-24:00"),
        ("06:00-18:00|18:00-06:00", "00:00-24:00"),
    ],
)
def test_hours_are_read_as_people_type_them(typed, read):
    assert TypeAdapter(DailyHours).validate_python(typed) == read


@pytest.mark.parametrize(
    ("kind", "typed", "complaint"),
    [
        (DailyHours, "daylight", "daily spans"),
        (DailyHours, "06:00-25:00", "times of day"),
        (DailyHours, "06:61-18:00", "times of day"),
        (DailyHours, "13pm-18:00", "times of day"),
        (DailyHours, "06:00-06:00", "all day is"),
        (Moment, "tomorrow", "a date and time"),
        (Moment, "inf", "a date and time"),
        (Zone, "kathmandu", "Did you mean 'Asia/Kathmandu'"),
    ],
)
def test_what_cannot_be_read_is_explained(kind, typed, complaint):
    with pytest.raises(ValidationError, match=complaint):
        TypeAdapter(kind).validate_python(typed)


@pytest.mark.parametrize(
    ("typed", "time"),
    [("90", "01-15 09:30"), ("2027-07-01 14:00", "07-01 14:00"), ("2027-07-01T14:00Z", "07-01 16:00")],
)
def test_a_moment_is_minutes_after_the_opening_or_a_local_time(typed, time):
    assert time_of(TypeAdapter(Moment).validate_python(typed), at("01-15 08:00"), BERLIN, 0) == at(time)


def test_a_span_runs_across_midnight():
    night = hours("20:00-04:00")
    assert night.span_at(at("01-15 02:00")) == (at("01-14 20:00"), at("01-15 04:00"))
    assert night.opens(at("01-15 04:01")) == at("01-15 20:00")


def test_work_stops_for_the_night():
    assert hours("06:00-18:00").after(at("01-15 17:00"), 14 * 3600) == at("01-17 07:00")


def test_nothing_opens_after_the_last_time():
    window = hours("06:00-18:00", at("01-15 10:00"), at("01-16 09:00"))
    assert window.seconds_open(at("01-14 00:00"), at("01-20 00:00")) == 11 * 3600
    assert window.opens(at("01-16 09:01")) == math.inf


@pytest.mark.parametrize(("eve", "day", "night_hours"), [("03-27", "03-28", 7), ("10-30", "10-31", 9)])
def test_hours_keep_to_the_wall_clock_across_daylight_saving(eve, day, night_hours):
    assert hours("06:00-18:00").opens(at(f"{eve} 19:00")) == at(f"{day} 06:00")
    assert hours("20:00-04:00").seconds_open(at(f"{eve} 12:00"), at(f"{day} 12:00")) == night_hours * 3600
    assert midnight_after(at(f"{day} 00:00"), 1, BERLIN) - at(f"{day} 00:00") == (16 + night_hours) * 3600


def test_a_span_in_the_hour_that_is_skipped_is_left_out():
    spans = hours("02:30-03:15").spans(at("03-28 00:00"), at("03-28 12:00"))
    assert list(spans) == []


def test_a_day_ends_even_where_midnight_is_skipped():
    santiago, noon = ZoneInfo("America/Santiago"), datetime(2027, 9, 4, 16, tzinfo=UTC).timestamp()
    assert f"{datetime.fromtimestamp(midnight_after(noon, 1, santiago), santiago):%d %H:%M}" == "05 01:00"

from tests import season


def test_a_short_season_on_another_stock_goes_better_with_tracking():
    untold, tracking = (
        season.season(station, "flexo", "now and then", seed=2, jobs=9, judged_from=7)
        for station in (season.Untold, season.Tracking)
    )
    assert tracking.first_on_other < 0.85 * untold.first_on_other

"""An operator who takes jobs through the station on a virtual press."""

from tests.pressroom import sample


def measured(station, press, job):
    """The operator knows that the print is of the bucket, and says so where the station is in doubt."""
    job = station.jobs.record_trial(job, sample(press.measure(job.bucket.percents, job.thickness)))
    return station.jobs.confirm(job) if job.doubts else job


def to_approval(station, press, job):
    jobs = station.jobs
    job = measured(station, press, job if job.steps else jobs.choose(job, jobs.suggest(job)[0]))
    for _ in range(5):
        if job.stage == "failed":
            job = measured(station, press, jobs.follow(job, jobs.advise(job)))
    assert job.stage == "passed"
    return jobs.approve(job)

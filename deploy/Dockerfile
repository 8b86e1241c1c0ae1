# From the project's root: docker build -f deploy/Dockerfile -t relief-planner .
FROM python:3.11.13-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/relief-planner && /opt/relief-planner/bin/pip install --no-cache-dir /source

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/relief-planner /opt/relief-planner
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 && rm -r /var/lib/apt/lists \
    && useradd --uid 10001 --create-home relief \
    && install -d -o relief /state /credentials /var/cache/relief-planner
ENV PATH=/opt/relief-planner/bin:$PATH RELIEF_CACHE_DIR=/var/cache/relief-planner
USER 10001
WORKDIR /state
# The kernels are for this processor. On another kind they are compiled again at the first start.
RUN relief-planner compile
ENTRYPOINT ["relief-planner"]

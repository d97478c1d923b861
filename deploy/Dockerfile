# Build from the repository's root: docker build -f deploy/Dockerfile -t hireflow .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY hireflow hireflow
COPY workers workers
COPY plugins plugins
RUN python -m venv /opt/hireflow \
    && /opt/hireflow/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --create-home hireflow \
    && install -d -o hireflow -g hireflow /data
COPY --from=build /opt/hireflow /opt/hireflow
# With no HIREFLOW_DATABASE_URL, the SQLite file goes under /data. Mount a volume there.
ENV PATH=/opt/hireflow/bin:$PATH XDG_DATA_HOME=/data
USER 10001:10001
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["hireflow"]
CMD ["serve", "--host", "0.0.0.0"]

groups:
  - name: softground
    rules:
      # A stopped container leaves DNS, and then has no `up` at all.
      - alert: SoftgroundServiceDown
        expr: >-
          max by (job) (up) == 0
          or absent(up{job="gateway"}) or absent(up{job="consistency"})
          or absent(up{job="estimation"}) or absent(up{job="consolidation"})
          or absent(up{job="settling"}) or absent(up{job="worker"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica of {{ $labels.job }} answers.

      - alert: SoftgroundJobDatabaseDown
        expr: min by (job) (softground_job_database_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.job }} cannot read or write the job database."

      - alert: SoftgroundNoWorkers
        expr: max by (kind) (softground_job_workers) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker takes {{ $labels.kind }} jobs.

      - alert: SoftgroundQueueSlow
        expr: max by (kind) (softground_job_queue_wait_seconds) > 600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A {{ $labels.kind }} job has waited over ten minutes. Add workers.

      - alert: SoftgroundJobsFailing
        expr: >-
          max by (kind) (increase(softground_job_duration_seconds_count{state="failed"}[30m])) > 5
          and
          max by (kind) (increase(softground_job_duration_seconds_count{state="failed"}[30m]))
          > max by (kind) (increase(softground_job_duration_seconds_count{state="succeeded"}[30m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Most {{ $labels.kind }} jobs fail.

      - alert: SoftgroundServerErrors
        expr: >-
          sum by (job) (rate(softground_http_requests_total{status=~"5..", route=~"/v1/.*|unmatched"}[5m]))
          > 0.05 * sum by (job) (rate(softground_http_requests_total{route=~"/v1/.*|unmatched"}[5m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over 5 % of the answers of {{ $labels.job }} are server errors or shed load.

      - alert: SoftgroundRestarting
        expr: changes(softground_process_start_time_seconds[15m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} keeps restarting. Check its log and its memory limit."

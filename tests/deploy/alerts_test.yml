# For `promtool test rules`. Each alert fires for its fault, and not for the healthy series beside it.
rule_files: [../../deploy/prometheus/alerts.yml]

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="gateway"}', values: 1x20}
      - {series: 'up{job="consistency"}', values: 1x20}
      - {series: 'up{job="consolidation"}', values: 1x20}
      - {series: 'up{job="estimation"}', values: 1x5 stale}
      - {series: 'up{job="settling"}', values: 1x5 0x14}
      - {series: 'up{job="worker", instance="a"}', values: 1x20}
      - {series: 'up{job="worker", instance="b"}', values: 0x20}
    alert_rule_test:
      - {alertname: SoftgroundServiceDown, eval_time: 7m}
      - alertname: SoftgroundServiceDown
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical, job: estimation}
            exp_annotations: {summary: No replica of estimation answers.}
          - exp_labels: {severity: critical, job: settling}
            exp_annotations: {summary: No replica of settling answers.}

  - interval: 1m
    input_series:
      - {series: 'softground_job_database_up{job="gateway"}', values: 1x20}
      - {series: 'softground_job_database_up{job="settling"}', values: 0x20}
      - {series: 'softground_job_workers{kind="prediction"}', values: 0x20}
      - {series: 'softground_job_workers{kind="ensemble"}', values: 2x20}
      - {series: 'softground_job_queue_wait_seconds{kind="prediction"}', values: 0+60x20}
      - {series: 'softground_job_queue_wait_seconds{kind="ensemble"}', values: 300x20}
    alert_rule_test:
      - alertname: SoftgroundJobDatabaseDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: settling}
            exp_annotations: {summary: settling cannot read or write the job database.}
      - alertname: SoftgroundNoWorkers
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, kind: prediction}
            exp_annotations: {summary: No worker takes prediction jobs.}
      - alertname: SoftgroundQueueSlow
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, kind: prediction}
            exp_annotations: {summary: A prediction job has waited over ten minutes. Add workers.}

  - interval: 1m
    input_series:
      - {series: 'softground_job_duration_seconds_count{kind="prediction", state="failed"}', values: 0+2x20}
      - {series: 'softground_job_duration_seconds_count{kind="prediction", state="succeeded"}', values: 0+1x20}
      - {series: 'softground_job_duration_seconds_count{kind="ensemble", state="failed"}', values: 0+2x20}
      - {series: 'softground_job_duration_seconds_count{kind="ensemble", state="succeeded"}', values: 0+9x20}
      - {series: 'softground_http_requests_total{job="gateway", route="/v1/a", status="200"}', values: 0+90x20}
      - {series: 'softground_http_requests_total{job="gateway", route="unmatched", status="503"}', values: 0+10x20}
      - {series: 'softground_http_requests_total{job="gateway", route="/health", status="200"}', values: 0+900x20}
      - {series: 'softground_http_requests_total{job="settling", route="/v1/a", status="422"}', values: 0+99x20}
      - {series: 'softground_http_requests_total{job="settling", route="/v1/a", status="500"}', values: 0+1x20}
      - {series: 'softground_process_start_time_seconds{job="worker"}', values: 0+60x20}
      - {series: 'softground_process_start_time_seconds{job="gateway"}', values: 0x9 600x10}
    alert_rule_test:
      - alertname: SoftgroundJobsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, kind: prediction}
            exp_annotations: {summary: Most prediction jobs fail.}
      - alertname: SoftgroundServerErrors
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, job: gateway}
            exp_annotations: {summary: Over 5 % of the answers of gateway are server errors or shed load.}
      - alertname: SoftgroundRestarting
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, job: worker}
            exp_annotations: {summary: worker keeps restarting. Check its log and its memory limit.}

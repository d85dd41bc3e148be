# Alert rules for Prometheus. Name this file under rule_files, and scrape each node's /metrics as the job "locsip".
# A group whose feature is switched off has no metrics, and never fires. docs/troubleshooting.md has the cures.
groups:
  - name: locsip
    rules:
      - alert: LocsipDown
        expr: up{job="locsip"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer. See its log/server.log."
      - alert: LocsipShardsUnserved
        expr: sum by (job) (locsip_store_shards_served) < 256
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Only {{ $value }} of 256 shards are served. Start the nodes that are down."
      - alert: LocsipWritesFail
        expr: increase(locsip_store_writes_total{outcome="failed"}[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has failed to store requests. Check its disk and its cluster."
      - alert: LocsipDiskAlmostFull
        expr: disk_free_bytes{job="locsip"} / disk_total_bytes{job="locsip"} < 0.1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The disk of {{ $labels.path }} on {{ $labels.instance }} has {{ $value | humanizePercentage }} free."
      - alert: LocsipDatabaseUnreadable
        expr: locsip_credentials_current == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot read the table {{ $labels.table }}, and refuses its logins."
      - alert: LocsipEventsLost
        expr: increase(locsip_events_lost_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has dropped events: a watcher is absent, or refuses them."
      - alert: LocsipMemoryAlmostFull
        expr: locsip_memory_used_bytes / locsip_memory_limit_bytes > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} uses {{ $value | humanizePercentage }} of its memory budget. Raise -Xmx."
      - alert: LocsipMemoryFull
        expr: increase(locsip_memory_refusals_total[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} refuses new state. Raise -Xmx, or add a node."
      - alert: LocsipRequestsFail
        expr: >-
          sum by (job, instance) (rate(locsip_sip_requests_total{status=~"5.."}[5m]))
          / sum by (job, instance) (rate(locsip_sip_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} answers {{ $value | humanizePercentage }} of SIP requests with 5xx."
      - alert: LocsipSlow
        expr: >-
          histogram_quantile(0.99,
          sum by (job, instance, le) (rate(locsip_sip_latency_seconds_bucket{method="PUBLISH"}[5m]))) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} takes over 0.5 s for a PUBLISH, so senders retransmit. Check CPU and disk."
      - alert: LocsipGarbageCollection
        expr: jvm_gc_overhead{job="locsip"} > 0.2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is paused for {{ $value | humanizePercentage }} of the time. Raise -Xmx."
      - alert: LocsipFileDescriptors
        expr: process_files_open_files{job="locsip"} / process_files_max_files{job="locsip"} > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is near its limit of open files. Raise LimitNOFILE."

  - name: locsip-cluster
    rules:
      - alert: LocsipClusterUnbalanced
        expr: locsip_cluster_balanced == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is not ready, or its shards are still being copied."
      - alert: LocsipNodeKeepsRejoining
        expr: increase(locsip_cluster_rejoins_total[30m]) > 2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps rejoining its cluster. Its log says why."

  - name: locsip-charging
    rules:
      - alert: LocsipChargingRecordsLost
        expr: increase(locsip_charging_records_total{outcome=~"refused|lost"}[15m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Charging records of {{ $labels.instance }} were {{ $labels.outcome }}. See docs/charging.md."
      - alert: LocsipDiameterPeerDown
        expr: locsip_diameter_peer_open == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has no connection to {{ $labels.peer }}."

  - name: locsip-encryption
    rules:
      - alert: LocsipEncryptionFilesFaulty
        expr: locsip_encryption_faulty_files > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has a certificate or CRL file that it cannot use. Its log names it."
      - alert: LocsipWatcherCertificatesExpire
        expr: locsip_encryption_watchers_expiring > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} watchers will have no usable certificate in 14 days."

groups:
  - name: relief-planner
    rules:
      - record: relief:lag
        expr: sum by (operation) ({__name__=~"relief_inbox_messages|relief_kafka_lag_records"})

      - alert: ScheduleLate
        expr: max by (operation) (relief_plan_due_seconds) > 120
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "A plan for {{ $labels.operation }} is over two minutes late."
          action: Read the planner's log for a failed search. If there is none, lower --seconds or give it more cores.

      - alert: PlanningStalled
        expr: max by (operation) (relief_planning_stalled) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No new plan can be made for {{ $labels.operation }}."
          action: Its /readyz gives the cause. The last schedule stays in force, so tell the coordinator.

      - alert: OperationUnplanned
        expr: sum by (operation) (relief_operation_served) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No worker plans {{ $labels.operation }}."
          action: Start a worker with this scenario, and see that it reaches Kafka.

      - alert: PlannerDown
        expr: up{job="relief-planner"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          action: Start it again. It carries on from its log.

      - alert: BrokerLost
        expr: relief_broker_connected == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost the MQTT broker."
          action: Its /readyz gives the cause. Start the broker, or mend the credentials.

      - alert: KafkaLost
        expr: relief_kafka_connected == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost Kafka."
          action: Its /readyz gives the cause. Reports wait at the MQTT broker meanwhile.

      - alert: LagGrowing
        expr: relief:lag > 100 and deriv(relief:lag[5m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Reports for {{ $labels.operation }} come faster than they are folded."
          action: Have gateways send arrays of readings, or add a bridge or a worker.

      - alert: RejectionsJump
        expr: >-
          sum by (operation) (increase(relief_reports_total{outcome="rejected"}[5m]))
          > 10 + sum by (operation) (increase(relief_reports_total{outcome="rejected"}[1h])) / 4
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Many more reports than usual are rejected in {{ $labels.operation }}."
          action: The console lists the senders and the reasons. Tell the sender, or mend the gateway's mapping.

      - alert: RegionUnreachable
        expr: max by (operation) (relief_unreachable_regions) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A region of {{ $labels.operation }} is in need and cut off."
          action: Find it on the console. Have a road cleared and reopen it, or supply it by other means.

      - alert: VehicleOverdue
        expr: max by (operation) (relief_overdue_vehicles) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A vehicle of {{ $labels.operation }} should have been heard from."
          action: Call the driver. If the trip is lost, take the vehicle out on the console, and its load is planned again.

      - alert: StockLow
        expr: >-
          sum by (operation) (max by (operation, depot) (relief_stock_kg))
          < max by (operation) (relief_outstanding_kg - relief_on_the_road_kg)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The depots of {{ $labels.operation }} hold less than is still to be sent."
          action: Order supplies, and report them when they are received.

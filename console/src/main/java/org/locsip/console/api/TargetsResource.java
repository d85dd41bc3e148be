package org.locsip.console.api;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetPage;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.policy.Watcher;
import org.locsip.server.ClusterInspector;

/** The API's routes for Targets. No location leaves here before it is in the audit log. */
record TargetsResource(
    Inspector inspector, ClusterInspector nodes, UserNames names, ConsoleAudit audit) {
  private static final int DEFAULT_ROWS = 50;
  private static final int MAX_ROWS = 1_000;

  /**
   * Some of the Targets of all nodes, in the order of their URIs.
   *
   * @param complete false if a node has not answered
   */
  record Page(List<TargetPage.Row> rows, int matches, boolean more, boolean complete) {}

  Page list(ApiRequest call) {
    int limit = call.parameter("limit").map(TargetsResource::limit).orElse(DEFAULT_ROWS);
    String search = call.parameter("search").orElse("");
    var answers =
        nodes.ask(
            new NodeQuery.Search(search, call.parameter("after").orElse(null), limit),
            NodeQuery.Found.class);
    List<TargetPage> pages = answers.each().stream().map(NodeQuery.Found::page).toList();
    List<TargetPage.Row> rows =
        pages.stream()
            .flatMap(page -> page.rows().stream())
            .sorted(Comparator.comparing(row -> row.target().uri()))
            .toList();
    List<CompletableFuture<TargetPage.Row>> counted =
        rows.stream().limit(limit).map(this::withAliasWatchers).toList();
    return new Page(
        counted.stream().map(CompletableFuture::join).toList(),
        pages.stream().mapToInt(TargetPage::matches).sum(),
        rows.size() > limit || pages.stream().anyMatch(TargetPage::more),
        answers.complete());
  }

  /** The other URI may be on another node, and a list must not wait long for that. */
  private CompletableFuture<TargetPage.Row> withAliasWatchers(TargetPage.Row row) {
    UserId alias = row.alias();
    if (alias == null) {
      return CompletableFuture.completedFuture(row);
    }
    return inspector
        .target(alias)
        .toCompletableFuture()
        .thenApply(other -> row.subscriptions() + other.subscriptions().size())
        .thenApply(both -> new TargetPage.Row(row.target(), row.located(), both, alias))
        .orTimeout(1, TimeUnit.SECONDS)
        .exceptionally(failure -> row);
  }

  TargetReport view(Operator operator, UserId target) {
    TargetReport report = report(target);
    audit.viewed(operator, target);
    return report;
  }

  /** What the watcher that the query names would see, or an anonymous one. */
  Preview preview(Operator operator, UserId target, ApiRequest call) {
    String name =
        call.parameter("watcher")
            .orElseThrow(
                () -> new ApiException(400, "Name a watcher, or anonymous, in ?watcher=."));
    Watcher watcher =
        name.equals("anonymous") ? new Watcher(Set.of(), true) : Watcher.of(names.read(name));
    Preview preview =
        ApiException.await(inspector.preview(target, watcher), "The rules cannot be read");
    audit.previewed(operator, target, watcher);
    return preview;
  }

  void end(Operator operator, UserId target, String id) {
    ApiException gone = new ApiException(404, "That subscription has already ended.");
    SubscriptionReport subscription =
        report(target).subscriptions().stream()
            .filter(each -> each.id().equals(id))
            .findAny()
            .orElseThrow(() -> gone);
    UserId watched = Objects.requireNonNullElse(subscription.target(), target);
    if (!ApiException.await(inspector.end(watched, id), "The subscription cannot be ended")) {
      throw gone;
    }
    audit.ended(operator, watched, subscription.watcher());
  }

  /**
   * With the subscriptions to both of the Target's URIs. It writes no audit line, so the result
   * must not be shown to the operator.
   */
  TargetReport report(UserId target) {
    TargetReport own = inspect(target);
    UserId alias = own.alias();
    if (alias == null) {
      return own;
    }
    List<SubscriptionReport> both = new ArrayList<>(own.subscriptions());
    both.addAll(inspect(alias).subscriptions());
    return new TargetReport(target, alias, own.fix(), both);
  }

  private TargetReport inspect(UserId target) {
    return ApiException.await(inspector.target(target), "The Target cannot be read");
  }

  private static int limit(String text) {
    if (!text.matches("[1-9]\\d{0,3}") || Integer.parseInt(text) > MAX_ROWS) {
      throw new ApiException(400, "The limit is a whole number from 1 to " + MAX_ROWS + ".");
    }
    return Integer.parseInt(text);
  }
}

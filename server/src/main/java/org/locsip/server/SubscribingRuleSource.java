package org.locsip.server;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.BackEnd;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;
import org.locsip.xcap.XcapDiffFormat;
import org.locsip.xcap.XcapUri;

/**
 * Follows a watched Target's rules and lists in an outside XDMS with {@code xcap-diff} (RFC 5875).
 * Any NOTIFY counts as a change, and the documents are then fetched the usual way.
 */
record SubscribingRuleSource(
    RuleSource fetcher,
    BackEnds backEnds,
    MemoryBudget memory,
    String route,
    Consumer<UserId> changed)
    implements RuleSource {

  @Override
  public CompletionStage<Rules> rules(UserId target) {
    return fetcher.rules(target);
  }

  @Override
  public Scheduler.Cancellable follow(UserId target, UserId owner) {
    byte[] list =
        XcapDiffFormat.uriList(
            List.of(folder(XcapUri.LOC_RULES, owner), folder(XcapUri.RESOURCE_LISTS, owner)));
    BackEndRequest interest =
        new BackEndRequest(
            new BackEndRequest.Route(route, null),
            owner.uri(),
            XcapDiffFormat.EVENT,
            XcapDiffFormat.MEDIA_TYPE,
            new Watcher(Set.of(owner), false),
            null,
            null,
            70,
            false,
            List.of(new Part(XcapDiffFormat.URI_LIST_TYPE, null, list)),
            BackEndRequest.Lists.REFUSED);
    BackEnd subscription =
        backEnds.open(ShardKey.of(target), interest, report -> changed.accept(owner));
    memory.add(HeapCost.BACK_END);
    return () -> {
      memory.add(-HeapCost.BACK_END);
      subscription.stop();
    };
  }

  /** The user's whole folder, relative to the XCAP root. */
  private static String folder(String auid, UserId owner) {
    return XcapUri.document(auid, owner, "").relative();
  }
}

package org.locsip.server;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.XmlText;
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
    String entries = entry(XcapUri.LOC_RULES, owner) + entry(XcapUri.RESOURCE_LISTS, owner);
    byte[] list =
        ("<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>"
                + entries
                + "</list></resource-lists>")
            .getBytes(StandardCharsets.UTF_8);
    BackEndRequest interest =
        new BackEndRequest(
            new BackEndRequest.Route(route, null),
            owner.uri(),
            "xcap-diff",
            "application/xcap-diff+xml",
            new Watcher(Set.of(owner), false),
            null,
            null,
            70,
            false,
            List.of(new Part("application/resource-lists+xml", null, list)));
    BackEnd subscription =
        backEnds.open(ShardKey.of(target), interest, report -> changed.accept(owner));
    memory.add(HeapCost.BACK_END);
    return () -> {
      memory.add(-HeapCost.BACK_END);
      subscription.stop();
    };
  }

  /** The user's whole folder, relative to the XCAP root. */
  private static String entry(String auid, UserId owner) {
    URI document = XcapUri.document(auid, owner, "any").under(URI.create("http://root"));
    String folder = document.resolve(".").getRawPath().substring(1);
    return "<entry" + XmlText.attribute("uri", folder) + "/>";
  }
}

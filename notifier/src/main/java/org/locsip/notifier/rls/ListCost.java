package org.locsip.notifier.rls;

import java.util.List;
import java.util.LongSummaryStatistics;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.location.memory.HeapBytes;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Shards;

/** What a list's subscription takes of the memory budget. Its local members count themselves. */
final class ListCost {
  /** A member's slot and source at the list. */
  private static final int SLOT = 500;

  /** A Target of a member that is a list elsewhere. It is counted when it appears. */
  static final long NESTED_MEMBER = SLOT + HeapCost.BACK_END;

  private ListCost() {}

  static long of(ListSubscription list, ListContext context) {
    Part qos = list.documents().qos();
    LongSummaryStatistics filters =
        list.documents().filters().installed().entries().stream()
            .mapToLong(it -> 200 + it.filter().content().length)
            .summaryStatistics();
    List<FlattenedList.Member> served = served(list, context);
    long remote = served.stream().filter(it -> !context.policy().servesHere(it.id())).count();
    // Each node with a member has a copy of the filters, as this one has of other nodes' lists.
    // Each member stores them too, and a shard's stored copies are on the heap while it is loaded.
    long copies =
        Math.min(context.notifier().memory().nodes(), 1L + served.size())
            + served.size() / Shards.COUNT;
    return copies * HeapCost.of(list.parameters())
        + filters.getSum()
        + (qos == null ? 0 : HeapCost.of(qos))
        + (long) SLOT * served.size()
        + remote * (HeapCost.BACK_END + Math.max(0, filters.getMax()))
        + HeapBytes.sum(
            list.subject().list().members(),
            it -> 32 + HeapBytes.of(it.uri()) + HeapBytes.of(it.id()) + HeapBytes.of(it.name()));
  }

  /** So that a list is refused whole, and not accepted with members that stay pending. */
  static boolean hasRoomForMembers(ListSubscription list, ListContext context) {
    long each = SLOT + HeapCost.MEMBER + HeapCost.TARGET;
    Demand demand = list.isFetch() ? Demand.GROWTH : Demand.NEW;
    return context.notifier().memory().admits(demand, each * served(list, context).size());
  }

  private static List<FlattenedList.Member> served(ListSubscription list, ListContext context) {
    List<FlattenedList.Member> members = list.subject().list().members();
    return members.subList(0, Math.min(members.size(), context.policy().maxMembers()));
  }
}

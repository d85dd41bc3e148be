package org.locsip.notifier.targets;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.MessageLinks;

/** The Targets and list members of one shard that this node serves. One thread works on them. */
public final class Shard {
  /** A list's end of one of its members. */
  public interface MemberEndpoint {
    void receive(TargetMessage.ToList message);

    /** The shard has left this node. */
    void leave();
  }

  private record MemberKey(DialogId list, UserId member) {}

  final Map<UserId, Target> targets = new ConcurrentHashMap<>();
  private final Map<MemberKey, MemberEndpoint> members = new HashMap<>();
  private final TargetServices services;
  private final MessageLinks links;
  private final Consumer<Target> onIdle = this::drop;

  Shard(TargetServices services) {
    this.services = services;
    links = new MessageLinks(services.context().scheduler(), services.context().cluster());
  }

  /** The Target, which is made from that record if it is not in use. */
  Target target(UserId id, @Nullable TargetRecord saved) {
    return targets.computeIfAbsent(id, absent -> new Target(id, saved, services, links, onIdle));
  }

  private void drop(Target target) {
    targets.remove(target.id(), target);
  }

  public MessageLinks links() {
    return links;
  }

  public void addMember(DialogId list, UserId member, MemberEndpoint endpoint) {
    members.put(new MemberKey(list, member), endpoint);
  }

  public void removeMember(DialogId list, UserId member, MemberEndpoint endpoint) {
    members.remove(new MemberKey(list, member), endpoint);
  }

  public @Nullable MemberEndpoint member(DialogId list, UserId member) {
    return members.get(new MemberKey(list, member));
  }

  void close() {
    targets.values().forEach(Target::release);
    members.values().forEach(MemberEndpoint::leave);
    links.close();
  }
}

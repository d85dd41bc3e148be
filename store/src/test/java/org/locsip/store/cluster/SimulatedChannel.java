package org.locsip.store.cluster;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jgroups.Address;
import org.jgroups.Event;
import org.jgroups.MergeView;
import org.jgroups.Message;
import org.jgroups.View;
import org.jgroups.ViewId;
import org.jgroups.stack.Protocol;
import org.jgroups.util.UUID;

/**
 * Stands in for the JGroups stack below the real {@link ClusterRpc}. Messages overtake each other.
 * One that is lost is sent again, until either end closes. Each side of a partition installs its
 * own view, and views merge later.
 */
final class SimulatedChannel extends Protocol {
  private static final int FAILURE_TIMEOUT_MILLIS = 6_000;

  /** The channels that have been opened, and the links that are cut, by the numbers of nodes. */
  static final class Links {
    final Map<Address, SimulatedChannel> channels = new LinkedHashMap<>();
    final Set<List<Integer>> cut = new HashSet<>();
    private long views;
  }

  final Address address;
  final SimulatedProcess process;
  final SimulatedCache cache;
  private final Timeline timeline;
  private final Links links;
  private final int node;
  private final ClusterRpc rpc;
  private final Map<Address, Long> lastHeard = new HashMap<>();
  private View view;

  SimulatedChannel(
      Timeline timeline,
      Links links,
      int node,
      SimulatedProcess process,
      ClusterRpc rpc,
      SimulatedDisk.Copies copies) {
    this.timeline = timeline;
    this.links = links;
    this.node = node;
    this.process = process;
    this.rpc = rpc;
    address = new UUID(node, timeline.random.nextLong());
    cache = new SimulatedCache(timeline, this, copies);
    links.channels.put(address, this);
    rpc.setAddress(address)
        .setDownProtocol(this)
        .setUpProtocol(
            new Protocol() {
              @Override
              public Object up(Event event) {
                return null;
              }
            });
    process.every(200, this::updateView);
  }

  boolean isOpen() {
    return process.isAlive() && !rpc.isDisconnected();
  }

  List<SimulatedChannel> members() {
    return view == null ? List.of() : view.getMembers().stream().map(links.channels::get).toList();
  }

  /** Whether this is the first of its view, and all the members are there to answer it. */
  boolean coordinates() {
    return members().indexOf(this) == 0
        && members().stream().allMatch(other -> view.equals(other.view) && talksWith(other));
  }

  /** Drops a member that may be alive and well, as after a reset connection. */
  void suspectAnyone() {
    if (view != null && process.isRunning()) {
      List<SimulatedChannel> others = new ArrayList<>(members());
      others.remove(timeline.random.nextInt(others.size()));
      if (others.indexOf(this) == 0) {
        issue(others, false);
      }
    }
  }

  void send(SimulatedChannel to, Runnable delivery) {
    to.process.in(
        timeline.delay(1_000),
        () -> {
          boolean lost = !reaches(to) || timeline.oneIn(30);
          if (!lost && to.isOpen()) {
            delivery.run();
          } else if (isOpen() && to.isOpen()) {
            process.in(200, () -> send(to, delivery));
          }
        });
  }

  @Override
  public Object down(Message message) {
    SimulatedChannel to = links.channels.get(message.getDest());
    message.setSrc(address);
    if (process.isAlive()) {
      send(to, () -> to.rpc.up(message));
    }
    return null;
  }

  private boolean reaches(SimulatedChannel to) {
    return !links.cut.contains(List.of(node, to.node));
  }

  private boolean talksWith(SimulatedChannel other) {
    return other.isOpen() && other.process.isRunning() && reaches(other) && other.reaches(this);
  }

  private boolean updateView() {
    if (!isOpen()) {
      return false;
    }
    List<SimulatedChannel> survivors = members().stream().filter(this::isTrusted).toList();
    if (view == null) {
      if (timeline.oneIn(6)) {
        issue(List.of(this), false);
      }
    } else if (survivors.indexOf(this) == 0 && survivors.size() < view.size()) {
      issue(survivors, false);
    } else if (survivors.indexOf(this) == 0) {
      links.channels.values().stream()
          .filter(other -> talksWith(other) && !view.containsMember(other.address))
          .findFirst()
          .filter(other -> timeline.oneIn(other.view == null ? 2 : 6))
          .ifPresent(this::admit);
    }
    return true;
  }

  private boolean isTrusted(SimulatedChannel other) {
    if (other.isOpen()
        && other.process.isRunning()
        && other.reaches(this)
        && other.members().contains(this)) {
      lastHeard.put(other.address, timeline.now());
    }
    boolean socketClosed = !other.isOpen() && other.reaches(this) && timeline.oneIn(4);
    return !socketClosed && timeline.now() - lastHeard.get(other.address) < FAILURE_TIMEOUT_MILLIS;
  }

  private void admit(SimulatedChannel other) {
    Set<SimulatedChannel> all = new LinkedHashSet<>(members());
    all.add(other);
    other.members().stream().filter(its -> other.view.equals(its.view)).forEach(all::add);
    issue(List.copyOf(all), other.view != null);
  }

  private void issue(List<SimulatedChannel> members, boolean merge) {
    ViewId id = new ViewId(address, ++links.views);
    List<Address> addresses = members.stream().map(member -> member.address).toList();
    View next = merge ? new MergeView(id, addresses, List.of()) : new View(id, addresses);
    install(next);
    members.forEach(member -> send(member, () -> member.install(next)));
  }

  private void install(View next) {
    if (view == null
        || (next.getViewId().getId() > view.getViewId().getId()
            && (next instanceof MergeView || view.containsMember(next.getCreator())))) {
      view = next;
      lastHeard.keySet().retainAll(next.getMembers());
      next.forEach(member -> lastHeard.putIfAbsent(member, timeline.now()));
      rpc.up(new Event(Event.VIEW_CHANGE, next));
    }
  }
}

package org.locsip.store.cluster;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jgroups.Address;
import org.locsip.store.cluster.ClusterRpc.Operation;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Stamp;

/**
 * Finds a shard's newest copy when the whole cluster restarts, among the logs that the nodes set
 * aside on joining. Each acknowledged write is on two nodes, so all nodes but one suffice, provided
 * that they have kept their disks ({@link RecoveryQuorum}).
 */
final class Recovery {
  private static final int COPY_BYTES = Integer.BYTES + 3 * Long.BYTES + 1;

  /**
   * A copy of a shard on some node's disk.
   *
   * @param aside the number of its folder under {@code aside/}
   * @param complete false if its state transfer had not finished, so that it may lack older writes
   */
  record Copy(Address node, int aside, Stamp highest, boolean complete) {}

  /**
   * @param source the node that had the newest copy, or else any that has been in the cluster. The
   *     cluster takes its secret, if that is lost
   */
  record Recovered(Contents contents, Optional<Address> source) {}

  /** The shard's newest writes may be on a node that is down. */
  static final class NoQuorumException extends IOException {
    private static final long serialVersionUID = 1L;

    NoQuorumException(RecoveryQuorum quorum) {
      super(quorum.waitReason());
    }
  }

  private final ClusterRpc rpc;
  private final Disk disk;
  private final Time time;
  private final int nodes;
  private volatile boolean closed;

  Recovery(NodeContext context, ClusterRpc rpc, Disk disk) {
    this.rpc = rpc;
    this.disk = disk;
    time = context.time();
    nodes = context.peers().all().size();
    rpc.handleNow(Operation.LIST_COPIES, (from, in) -> copies(in.getInt()));
    rpc.handleNow(Operation.FETCH_COPY, (from, in) -> entries(in.getInt(), in.getInt()));
  }

  Recovered find(int shard) throws IOException {
    List<Address> members = rpc.members();
    List<byte[]> replies = time.await(rpc.callEach(members, Operation.LIST_COPIES, ints(shard, 0)));
    List<Copy> copies = new ArrayList<>();
    List<Address> newNodes = new ArrayList<>();
    int configured = nodes;
    for (int i = 0; i < members.size(); i++) {
      ByteBuffer in = ByteBuffer.wrap(replies.get(i));
      configured = Math.max(configured, in.getInt());
      if (in.get() == 1) {
        newNodes.add(members.get(i));
      }
      while (in.hasRemaining()) {
        int aside = in.getInt();
        Stamp highest = new Stamp(in.getLong(), in.getLong(), in.getLong());
        copies.add(new Copy(members.get(i), aside, highest, in.get() == 1));
      }
    }
    RecoveryQuorum quorum = new RecoveryQuorum(members, newNodes, configured);
    List<Copy> chosen = choose(copies, quorum);
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    for (Copy copy : chosen) {
      log.write(time.await(rpc.call(copy.node(), Operation.FETCH_COPY, ints(shard, copy.aside()))));
    }
    return new Recovered(
        Contents.read(new ByteArrayInputStream(log.toByteArray()), log.size()),
        Stream.of(
                chosen.stream().map(Copy::node),
                quorum.nodesWithHistory().stream(),
                copies.stream().map(Copy::node))
            .flatMap(nodes -> nodes)
            .findFirst());
  }

  /**
   * Chooses the newest complete copy. An incomplete copy with a later stamp proves that a newer
   * complete one existed, so then all nodes must be up. If it is still missing, as after a lost
   * disk, the incomplete copies are merged over the older complete one.
   */
  static List<Copy> choose(List<Copy> copies, RecoveryQuorum quorum) throws NoQuorumException {
    Optional<Copy> best =
        copies.stream().filter(Copy::complete).max(Comparator.comparing(Copy::highest));
    Stamp highest = best.map(Copy::highest).orElse(Stamp.ZERO);
    List<Copy> newer = copies.stream().filter(o -> o.highest().isAfter(highest)).toList();
    if (!(newer.isEmpty() ? quorum.coversEveryWrite() : quorum.isComplete())) {
      throw new NoQuorumException(quorum);
    }
    List<Copy> chosen = new ArrayList<>(best.stream().toList());
    chosen.addAll(newer);
    return chosen;
  }

  /**
   * Refuses further queries. A leaving node's newest logs are not set aside, so it would omit them.
   */
  void close() {
    closed = true;
  }

  /**
   * The reply to LIST_COPIES: the number of configured nodes, whether this one is new, and each
   * copy that it has.
   */
  private byte[] copies(int shard) throws IOException {
    if (closed) {
      throw new IOException("this node is leaving");
    }
    List<Disk.AsideCopy> asides = disk.aside(shard);
    ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + 1 + asides.size() * COPY_BYTES);
    out.putInt(nodes).put(ClusterRpc.flag(disk.isNew()));
    for (Disk.AsideCopy aside : asides) {
      Stamp highest = aside.highest();
      out.putInt(aside.number());
      out.putLong(highest.generation()).putLong(highest.epoch()).putLong(highest.sequence());
      out.put(ClusterRpc.flag(aside.complete()));
    }
    return out.array();
  }

  private byte[] entries(int shard, int number) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Entry entry : disk.readAside(shard, number).all()) {
      out.write(entry.bytes());
    }
    return out.toByteArray();
  }

  private static byte[] ints(int first, int second) {
    return ByteBuffer.allocate(2 * Integer.BYTES).putInt(first).putInt(second).array();
  }
}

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
import org.locsip.store.cluster.Calls.Verb;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.ShardLog;
import org.locsip.store.disk.Stamp;
import org.locsip.store.disk.StoreFolder;
import org.locsip.store.disk.StoreFolder.Aside;

/**
 * Finds a shard's newest copy among the logs that the nodes have set aside, when a cluster starts.
 * Each acknowledged write is on two nodes, so it is enough to ask all but one, if those have kept
 * their disks.
 */
final class Recovery {
  private static final int OFFER_BYTES = Integer.BYTES + 3 * Long.BYTES + 1;

  /** In place of an aside's number, on an offer of nothing, which older nodes pass over. */
  private static final int NEWCOMER = -1;

  /**
   * A copy of a shard on some node's disk.
   *
   * @param whole false for one that was still being filled, which has only the latest writes
   */
  record Offer(Address node, int aside, Stamp highest, boolean whole) {}

  /**
   * @param source the node that had the newest copy, or else any that has been in the cluster
   */
  record Found(Contents contents, Optional<Address> source) {}

  /** The nodes that are up cannot tell what the shard holds. */
  static final class Undecided extends Exception {
    private static final long serialVersionUID = 1L;

    Undecided(RecoveryQuorum attendance) {
      super(attendance.awaited());
    }
  }

  private final Calls calls;
  private final StoreFolder folder;
  private final int nodes;
  private volatile boolean closed;

  Recovery(Calls calls, StoreFolder folder, int nodes) {
    this.calls = calls;
    this.folder = folder;
    this.nodes = nodes;
    calls.answer(Verb.OFFER, (from, in) -> offers(in.getInt()));
    calls.answer(Verb.FETCH, (from, in) -> entries(in.getInt(), in.getInt()));
  }

  Found find(int shard) throws IOException, Undecided {
    List<Address> members = calls.members();
    List<byte[]> replies = calls.callEach(members, Verb.OFFER, ints(shard, 0)).join();
    List<Offer> offers = new ArrayList<>();
    int listed = nodes;
    for (int i = 0; i < members.size(); i++) {
      ByteBuffer in = ByteBuffer.wrap(replies.get(i));
      listed = Math.max(listed, in.getInt());
      while (in.hasRemaining()) {
        int aside = in.getInt();
        Stamp highest = new Stamp(in.getLong(), in.getLong(), in.getLong());
        offers.add(new Offer(members.get(i), aside, highest, in.get() == 1));
      }
    }
    List<Address> newcomers =
        offers.stream().filter(offer -> offer.aside() == NEWCOMER).map(Offer::node).toList();
    RecoveryQuorum attendance = new RecoveryQuorum(members, newcomers, listed);
    List<Offer> chosen = choose(offers, attendance);
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    for (Offer offer : chosen) {
      log.write(calls.call(offer.node(), Verb.FETCH, ints(shard, offer.aside())).join());
    }
    return new Found(
        Contents.read(new ByteArrayInputStream(log.toByteArray()), log.size()),
        Stream.concat(chosen.stream().map(Offer::node), attendance.witnesses().stream())
            .findFirst());
  }

  /**
   * The newest whole copy. A part that is newer still means that a whole copy is missing: its node
   * is waited for, and if it is back without its disk, the parts are laid over the older copy.
   */
  static List<Offer> choose(List<Offer> offers, RecoveryQuorum attendance) throws Undecided {
    Optional<Offer> best =
        offers.stream().filter(Offer::whole).max(Comparator.comparing(Offer::highest));
    Stamp highest = best.map(Offer::highest).orElse(Stamp.ZERO);
    List<Offer> newer = offers.stream().filter(o -> o.highest().isAfter(highest)).toList();
    if (!(newer.isEmpty() ? attendance.coversEveryWrite() : attendance.isComplete())) {
      throw new Undecided(attendance);
    }
    List<Offer> chosen = new ArrayList<>(best.stream().toList());
    chosen.addAll(newer);
    return chosen;
  }

  /** A node that is leaving has its newest logs still in use, and must not pass for one without. */
  void close() {
    closed = true;
  }

  private byte[] offers(int shard) throws IOException {
    if (closed) {
      throw new IOException("this node is leaving");
    }
    List<Aside> asides = folder.aside();
    boolean newcomer = folder.isNewcomer();
    int count = asides.size() + (newcomer ? 1 : 0);
    ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + count * OFFER_BYTES).putInt(nodes);
    if (newcomer) {
      putOffer(out, NEWCOMER, Stamp.ZERO, false);
    }
    for (Aside aside : asides) {
      try (ShardLog log = aside.log(shard)) {
        // Of several servers that were single, the same one must win every shard: the fullest.
        Stamp highest = new Stamp(0, 1, aside.single() ? aside.bytes() : 0);
        boolean whole = aside.single();
        if (!aside.single()) {
          Contents contents = log.read();
          highest = contents.highest();
          whole = log.isWhole() && contents.isMarked();
        }
        putOffer(out, aside.number(), highest, whole);
      }
    }
    return out.array();
  }

  private static void putOffer(ByteBuffer out, int aside, Stamp highest, boolean whole) {
    out.putInt(aside);
    out.putLong(highest.generation()).putLong(highest.tenure()).putLong(highest.sequence());
    out.put(Calls.flag(whole));
  }

  private byte[] entries(int shard, int number) throws IOException {
    Aside aside =
        folder.aside().stream().filter(each -> each.number() == number).findAny().orElseThrow();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (ShardLog log = aside.log(shard)) {
      for (Entry entry : log.read().all()) {
        out.write(entry.bytes());
      }
    }
    return out.toByteArray();
  }

  private static byte[] ints(int first, int second) {
    return ByteBuffer.allocate(2 * Integer.BYTES).putInt(first).putInt(second).array();
  }
}

package org.locsip.store.cluster;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;

/** A node's disk, in memory. It outlasts the node's processes, and every write to it is synced. */
final class SimulatedDisk implements Disk {
  /** The shards of one membership. */
  static final class Copies {
    private final Map<String, Entry> newest = new TreeMap<>();
    private final Set<Integer> complete = new HashSet<>();

    void store(Entry entry) {
      newest.merge(
          entry.key(), entry, (old, next) -> old.stamp().isAfter(next.stamp()) ? old : next);
    }

    List<Entry> entries(int shard) {
      return newest.values().stream().filter(entry -> entry.shard() == shard).toList();
    }

    void markComplete(int shard) {
      complete.add(shard);
    }

    void erase(int shard) {
      List<Entry> trace = read(shard).trace();
      newest.values().removeIf(entry -> entry.shard() == shard);
      trace.forEach(this::store);
      complete.remove(shard);
    }

    private Contents read(int shard) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      entries(shard).forEach(entry -> bytes.writeBytes(entry.bytes()));
      try {
        return Contents.read(new ByteArrayInputStream(bytes.toByteArray()), bytes.size());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  byte[] secret;
  private final List<Copies> aside = new ArrayList<>();
  private final List<Copies> archived = new ArrayList<>();
  private Copies inUse = new Copies();
  private boolean isNew = true;

  SimulatedDisk(long secret) {
    this.secret = Long.toString(secret).getBytes(StandardCharsets.UTF_8);
  }

  /** Sets aside what is in use, as a node does when it joins. */
  Copies openEmpty() {
    if (!inUse.newest.isEmpty()) {
      aside.add(inUse);
    }
    inUse = new Copies();
    return inUse;
  }

  /** Every version of a record that is anywhere on the disk. */
  Stream<Entry> versions(String key) {
    return Stream.of(List.of(inUse), aside, archived)
        .flatMap(List::stream)
        .map(copies -> copies.newest.get(key))
        .filter(Objects::nonNull);
  }

  @Override
  public Contents read(int shard) {
    return inUse.read(shard);
  }

  @Override
  public List<AsideCopy> aside(int shard) {
    List<AsideCopy> found = new ArrayList<>();
    for (Copies copies : aside) {
      Contents contents = copies.read(shard);
      boolean complete = copies.complete.contains(shard) && contents.hasRecoveryMarker();
      found.add(new AsideCopy(found.size(), contents.highest(), complete));
    }
    return found;
  }

  @Override
  public Contents readAside(int shard, int number) {
    return aside.get(number).read(shard);
  }

  @Override
  public boolean isNew() {
    return isNew;
  }

  @Override
  public void dropAside() {
    isNew = false;
    aside.clear();
  }

  @Override
  public Optional<Path> archiveAside() {
    isNew |= archived.addAll(aside);
    aside.clear();
    return Optional.empty();
  }
}

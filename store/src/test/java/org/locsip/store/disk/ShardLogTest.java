package org.locsip.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShardLogTest {
  @TempDir Path folder;

  private static Entry entry(String name, long sequence, String value) {
    return Entry.of(0, name, new Stamp(1, 1, sequence), value.getBytes(UTF_8));
  }

  private byte[] write(Entry... entries) throws IOException {
    try (ShardLog log = new ShardLog(folder, 0)) {
      for (Entry entry : entries) {
        log.append(entry);
      }
    }
    return Files.readAllBytes(folder.resolve("000.log"));
  }

  private List<String> values() throws IOException {
    try (ShardLog log = new ShardLog(folder, 0)) {
      return log.read().live().stream().map(entry -> new String(entry.value(), UTF_8)).toList();
    }
  }

  @Test
  void anEntryThatWasCutShortAtAnyByteIsTakenBack() throws IOException {
    Entry first = entry("a", 1, "whole");
    byte[] log = write(first, entry("b", 2, "torn".repeat(20)));
    for (int length = first.bytes().length; length < log.length; length++) {
      Files.write(folder.resolve("000.log"), Arrays.copyOf(log, length));
      write(entry("c", 2, "next"));
      assertThat(values()).containsExactly("whole", "next");
    }
  }

  @Test
  void aChangedByteIsNeverReadAsARecord() throws IOException {
    Entry first = entry("a", 1, "one");
    byte[] log = write(first, entry("b", 2, "two"), entry("c", 3, "six"));
    int length = first.bytes().length;
    for (int at = 0; at < length; at++) {
      byte[] damaged = log.clone();
      damaged[length + at] ^= 0x10;
      Files.write(folder.resolve("000.log"), damaged);
      boolean lengthIsLost = at < 2 * Integer.BYTES;
      assertThat(values()).isEqualTo(lengthIsLost ? List.of("one") : List.of("one", "six"));
    }
  }

  @Test
  void aRemovalInPlaceTakesNoRoomAndTheLogGoesOn() throws IOException {
    try (ShardLog log = new ShardLog(folder, 0)) {
      log.append(entry("a", 1, "replaced"));
      log.append(entry("a", 2, "removed"));
      log.append(entry("b", 3, "kept"));
      log.compact(Stamp.ZERO);
      long size = log.size();

      log.removeInPlace(entry("a", 4, ""));

      assertThat(folder.resolve("000.log")).hasSize(size);
      assertThat(log.read().damagedBytes()).isZero();
      log.compact(Stamp.ZERO);
      assertThat(Files.readString(folder.resolve("000.log"), ISO_8859_1)).doesNotContain("removed");
      log.removeInPlace(entry("b", 5, ""));
      log.append(entry("b", 3, "kept"));
      log.append(entry("a", 6, "anew"));
    }
    assertThat(values()).containsExactly("anew");
  }

  @Test
  void aRemovalInPlaceSparesALaterWrite() throws IOException {
    try (ShardLog log = new ShardLog(folder, 0)) {
      log.append(entry("a", 3, "later"));
      log.append(entry("a", 1, "earlier"));
      log.removeInPlace(entry("a", 2, ""));
    }
    assertThat(values()).containsExactly("later");
  }

  @Test
  void theHighestStampWinsInAnyOrder() throws IOException {
    write(entry("a", 4, "new"), entry("b", 3, ""), entry("a", 1, "old"), entry("b", 2, "removed"));
    assertThat(values()).containsExactly("new");
  }

  @Test
  void compactionRemembersARemovalUntilItIsSettled() throws IOException {
    try (ShardLog log = new ShardLog(folder, 0)) {
      log.append(Entry.recoveryMarker(0, new Stamp(1, 1, 1)));
      log.append(entry("a", 2, "removed"));
      log.append(entry("a", 3, ""));
      Stamp highest = log.compact(Stamp.ZERO);
      log.append(entry("a", 2, "removed"));
      assertThat(log.read().live()).isEmpty();

      log.compact(highest);
      assertThat(log.read().all()).extracting(Entry::name).containsExactly(Entry.RECOVERY_MARKER);
      assertThat(log.read().highest()).isEqualTo(new Stamp(1, 1, 3));
    }
  }
}

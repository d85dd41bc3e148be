package org.locsip.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** An ext4 file system in an image file, which a test can fill, or cut off from its power. */
public final class LoopDisk implements Closeable {
  /** EXT4_IOC_SHUTDOWN with EXT4_GOING_FLAGS_NOLOGFLUSH: whatever is not synced is lost. */
  private static final String SHUT_DOWN =
      "open(my $d, '<', $ARGV[0]) or die $!; my $f = pack('L', 2);"
          + " ioctl($d, 0x8004587d, $f) or die $!";

  private final Path image;
  private final Path root;

  /** Skips the test where that is not possible. */
  public LoopDisk(Path scratch, int mebibytes) throws IOException {
    image = scratch.resolve("disk.img");
    root = Files.createDirectories(scratch.resolve("disk"));
    assumeTrue(System.getProperty("user.name").equals("root"), "a loop device needs root");
    try {
      run("mkfs.ext4", "-q", "-m0", "-b4096", image.toString(), mebibytes + "m");
      mount();
    } catch (IOException e) {
      assumeTrue(false, "loop devices do not work here: " + e.getMessage());
    }
  }

  public Path root() {
    return root;
  }

  /** Every later access fails, until {@link #powerOn}. */
  public void cutPower() throws IOException {
    if (Files.getAttribute(root, "unix:dev").equals(Files.getAttribute(image, "unix:dev"))) {
      throw new IOException(root + " is not the image's mount");
    }
    run("perl", "-e", SHUT_DOWN, root.toString());
  }

  /** No file on it may be open. */
  public void powerOn() throws IOException {
    run("umount", root.toString());
    mount();
  }

  /** Takes all free space, also any that has come free since the last call. */
  public void fill() {
    for (int bytes : List.of(1 << 20, 4096)) {
      try (FileOutputStream out = new FileOutputStream(root.resolve("filler").toFile(), true)) {
        for (long left = root.toFile().getTotalSpace(); left > 0; left -= bytes) {
          out.write(new byte[bytes]);
          out.getFD().sync();
        }
      } catch (IOException full) {
        assertThat(root.toFile().getUsableSpace()).isLessThan(2 << 20);
      }
    }
  }

  public void free() throws IOException {
    Files.delete(root.resolve("filler"));
  }

  /** Lazily, as this JVM may have loaded RocksDB's library from it. */
  @Override
  public void close() throws IOException {
    run("umount", "--lazy", root.toString());
  }

  private void mount() throws IOException {
    run("mount", "-o", "loop", image.toString(), root.toString());
  }

  static void run(String... command) throws IOException {
    List<String> line =
        new ArrayList<>(List.of("sh", "-c", "PATH=$PATH:/usr/sbin exec \"$@\"", "sh"));
    line.addAll(List.of(command));
    Process process = new ProcessBuilder(line).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(command[0] + " failed: " + output);
    }
  }
}

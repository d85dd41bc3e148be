package org.locsip.cli.boot;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Deletes a folder, if it is there, with what it holds. Links are not followed. */
public final class FileTree {
  private FileTree() {}

  public static void delete(Path folder) throws IOException {
    delete(folder, path -> false);
  }

  /** Like {@link #delete(Path)}. Whatever is kept needs the folders above it kept too. */
  public static void delete(Path folder, Predicate<Path> keep) throws IOException {
    if (!Files.exists(folder)) {
      return;
    }
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path path : tree.filter(keep.negate()).sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }
}

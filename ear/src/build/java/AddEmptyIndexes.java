import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jboss.jandex.IndexWriter;
import org.jboss.jandex.Indexer;

/**
 * Adds an empty annotation index to the large third-party jars of an EAR. Without one, WildFly
 * reads all their classes at each start, which is half of its work. None has an annotation that is
 * meant for WildFly. Argument: EAR
 */
public final class AddEmptyIndexes {
  private static final long MIN_BYTES = 100_000;

  /** Above this is only RocksDB, with few classes and much native code. */
  private static final long MAX_BYTES = 20_000_000;

  private AddEmptyIndexes() {}

  public static void main(String[] args) throws IOException {
    Path ear = Path.of(args[0]);
    Path draft = ear.resolveSibling("indexed.zip");
    Path jar = ear.resolveSibling("indexed.jar");
    try (ZipFile in = new ZipFile(ear.toFile());
        ZipOutputStream out =
            new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(draft)))) {
      out.setLevel(Deflater.NO_COMPRESSION);
      for (ZipEntry entry : Collections.list(in.entries())) {
        out.putNextEntry(new ZipEntry(entry.getName()));
        if (isLargeLibrary(entry)) {
          Files.copy(in.getInputStream(entry), jar, REPLACE_EXISTING);
          addIndex(jar);
          Files.copy(jar, out);
        } else {
          in.getInputStream(entry).transferTo(out);
        }
      }
    }
    Files.deleteIfExists(jar);
    Files.move(draft, ear, REPLACE_EXISTING);
  }

  private static boolean isLargeLibrary(ZipEntry entry) {
    return entry.getName().startsWith("lib/")
        && entry.getSize() > MIN_BYTES
        && entry.getSize() < MAX_BYTES;
  }

  private static void addIndex(Path jar) throws IOException {
    try (FileSystem library = FileSystems.newFileSystem(jar)) {
      Path index = library.getPath("META-INF/jandex.idx");
      if (Files.notExists(library.getPath("org/locsip")) && Files.notExists(index)) {
        try (OutputStream out = Files.newOutputStream(index)) {
          new IndexWriter(out).write(new Indexer().complete());
        }
      }
    }
  }
}

package org.locsip.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rocksdb.util.Environment;
import org.slf4j.Logger;

/**
 * Asks copies of the loader, each of which takes this machine for another, what they would load.
 */
class NativeLibraryTest {
  private static final String ELF_64 = "7f454c4602";
  private static final String MACH_O_64 = "cffaedfe";

  @ParameterizedTest
  @CsvSource({"amd64, 3e00", "aarch64, b700"})
  void linuxGetsTheLibraryOfItsProcessor(String architecture, String machine) throws Exception {
    byte[] library = pickedOn("linux", architecture);

    assertThat(hex(library, 0, 5)).isEqualTo(ELF_64);
    assertThat(hex(library, 18, 20)).isEqualTo(machine);
  }

  @ParameterizedTest
  @CsvSource({"x86_64, 07000001", "aarch64, 0c000001"})
  void macOsGetsOneThatAlsoEmptiesTheDrivesCache(String architecture, String cpu) throws Exception {
    byte[] library = pickedOn("mac os x", architecture);

    assertThat(hex(library, 0, 8)).isEqualTo(MACH_O_64 + cpu);
    // RocksDB has this error message only if it was built to use that call.
    assertThat(new String(library, ISO_8859_1).contains("fcntl(F_FULLFSYNC)")).isTrue();
  }

  private static byte[] pickedOn(String system, String architecture) throws Exception {
    URL[] classPath =
        Stream.of(NativeLibrary.class, Environment.class, Logger.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader copies =
        new URLClassLoader(classPath, ClassLoader.getPlatformClassLoader())) {
      Class<?> environment = copies.loadClass(Environment.class.getName());
      set(environment, "OS", system);
      set(environment, "ARCH", architecture);
      Method packed = copies.loadClass(NativeLibrary.class.getName()).getDeclaredMethod("packed");
      packed.setAccessible(true);
      try (InputStream library = (InputStream) packed.invoke(null)) {
        return library.readAllBytes();
      }
    }
  }

  private static void set(Class<?> type, String name, String value) throws Exception {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    field.set(null, value);
  }

  private static String hex(byte[] bytes, int from, int to) {
    return HexFormat.of().formatHex(bytes, from, to);
  }
}

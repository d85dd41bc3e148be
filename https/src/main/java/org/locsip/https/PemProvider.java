package org.locsip.https;

import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.Provider;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactorySpi;
import javax.net.ssl.ManagerFactoryParameters;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactorySpi;
import org.jspecify.annotations.Nullable;
import org.locsip.pem.ClientCa;

/**
 * The security provider that Elytron loads for the HTTPS listener. Its KeyManagerFactory, "PEM",
 * serves the files that the system properties {@code locsip.https.certificate} and {@code
 * locsip.https.key} name, and follows their changes for the life of the process.
 */
public final class PemProvider extends Provider {
  private static final long serialVersionUID = 1L;
  private static final int POLL_SECONDS = 1;

  public PemProvider() {
    super("locsip", "1", "A key manager for PEM files");
    put("KeyManagerFactory.PEM", Factory.class.getName());
    put("TrustManagerFactory.PEM", TrustFactory.class.getName());
  }

  /** Trusts the client certificates of {@code locsip.emergency.ca.file}, and without it none. */
  public static final class TrustFactory extends TrustManagerFactorySpi {
    private @Nullable TrustManager trust;

    @Override
    protected void engineInit(KeyStore unused) throws KeyStoreException {
      String file = System.getProperty("locsip.emergency.ca.file", "");
      try {
        trust =
            (file.isEmpty() ? new ClientCa(List.of()) : ClientCa.read(Path.of(file)))
                .trustManager();
      } catch (IOException e) {
        throw new KeyStoreException(e.getMessage(), e);
      }
    }

    @Override
    protected void engineInit(ManagerFactoryParameters parameters) {
      throw new UnsupportedOperationException("the file is named by a system property");
    }

    @Override
    protected TrustManager[] engineGetTrustManagers() {
      return new TrustManager[] {Objects.requireNonNull(trust, "not initialized")};
    }
  }

  /** Public, since the JDK makes it by reflection. */
  public static final class Factory extends KeyManagerFactorySpi {
    private @Nullable KeyManager keys;

    @Override
    protected void engineInit(KeyStore unused, char[] unusedPassword) throws KeyStoreException {
      try {
        CertificateFiles files =
            new CertificateFiles(
                path("locsip.https.certificate"), path("locsip.https.key"), Instant.now());
        keys = files.keyManager();
        follow(files);
      } catch (IOException e) {
        throw new KeyStoreException(e.getMessage(), e);
      }
    }

    @Override
    protected void engineInit(ManagerFactoryParameters parameters) {
      throw new UnsupportedOperationException("the files are named by system properties");
    }

    @Override
    protected KeyManager[] engineGetKeyManagers() {
      return new KeyManager[] {Objects.requireNonNull(keys, "not initialized")};
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task never ends, and logs its own faults.
    private static void follow(CertificateFiles files) {
      ScheduledExecutorService timer =
          Executors.newSingleThreadScheduledExecutor(
              task -> {
                Thread thread = new Thread(task, "https-certificate");
                thread.setDaemon(true);
                return thread;
              });
      timer.scheduleWithFixedDelay(
          () -> files.poll(Instant.now()), POLL_SECONDS, POLL_SECONDS, TimeUnit.SECONDS);
    }

    private static Path path(String property) {
      return Path.of(Objects.requireNonNull(System.getProperty(property), property));
    }
  }
}

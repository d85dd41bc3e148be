package org.locsip.sip.neighbour;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Encryption;

/** User-plane encryption, with certificates and with GBA. */
public final class EncryptionSetup {
  public EncryptionSetup(Site site, DiameterSetup diameter) throws IOException {}

  /** Null unless a setting asks for it. */
  public @Nullable Encryption encryption() {
    return null;
  }
}

/**
 * User-plane encryption (LOCSIP 6.2). A server uses {@link org.locsip.encryption.Encryptor}, with
 * keys from a {@link org.locsip.encryption.CertificateFolder} or from GBA; a watcher uses {@link
 * org.locsip.encryption.Decryptor}.
 */
package org.locsip.encryption;

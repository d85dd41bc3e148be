/** The commands about one subscriber's identities. */
package org.locsip.cli.subscriber;

/** Places that are no paths: `s3://bucket/prefix`, and web addresses. */

export function isS3(place: string): boolean {
  return /^s3:\/\//i.test(place);
}

export function isAddress(place: string): boolean {
  return /^(s3|https?):\/\//i.test(place);
}

/** For messages: without the password and the query, which may be secrets. */
export function withoutSecrets(address: string): string {
  if (isS3(address) || !/^[a-z]+:\/\//i.test(address)) return address;
  return address.replace(/^([a-z]+:\/\/).*@/is, '$1').replace(/[?#].*/s, '');
}

/** What stands in place of the data, if the start of the file gives it away. The end of a sentence about the file. */
export function impostorOf(head: string): string | undefined {
  if (head.startsWith('version https://git-lfs.github.com/spec/')) {
    return 'is a Git LFS pointer, not the data. Run "git lfs pull", or give the URL of the real file.';
  }
  if (/^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[\s\S]*?-->\s*)?<(?:!doctype\s+html|html|head|body)[\s>]/i.test(head)) {
    return 'is an HTML page, not the data: perhaps an error or sign-in page. Give the address of the raw file.';
  }
  return undefined;
}

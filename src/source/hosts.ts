import { fileNameOf } from '../base/links.ts';

/** Gives the address of the bytes, if a URL is the page that its host shows about a file or folder. */
type PageRule = (url: URL, path: string) => string | undefined;

const RAW_GITHUB = 'https://raw.githubusercontent.com';
const hasExtension = (path: string): boolean =>
  /\.(?:json|ya?ml|[ct]sv|txt|zip|gz|xlsx?|ods|parquet|(?:geo|nd)json|jsonl|pdf|sqlite|gpkg)$/i.test(fileNameOf(path));
const asFileOrFolder = (raw: string): string => (hasExtension(raw) ? raw : `${raw}/`);

/** Software that anyone can host is known by the shape of its paths. */
const PAGES: Record<string, PageRule> = {
  github(url, path) {
    if (!/^(?:www\.)?github\.com$/.test(url.hostname)) return undefined;
    const [, repository, view, rest = 'HEAD'] =
      /^(\/[^/]+\/[^/]+?)(?:\.git)?(?:\/(tree|blob|raw)\/(.+))?$/.exec(path) ?? [];
    const raw = `${RAW_GITHUB}${repository}/${rest}`;
    const isFile = view === 'blob' && /\/.*\.\w{1,8}$/.test(rest);
    return repository && (isFile ? raw : asFileOrFolder(raw));
  },
  gist(url, path) {
    const gist = url.hostname === 'gist.github.com' && /^\/[^/]+\/[0-9a-f]+$/.test(path);
    return gist ? `https://gist.githubusercontent.com${path}/raw/` : undefined;
  },
  gitlab(url, path) {
    const [, project, view, rest = ''] = /^(.+?)\/-\/(tree|blob)\/(.+)$/.exec(path) ?? [];
    const raw = `${url.origin}${project}/-/raw/${rest}`;
    if (project) return view === 'blob' && /\/.*\.\w{1,8}$/.test(rest) ? raw : asFileOrFolder(raw);
    const isProject = url.hostname === 'gitlab.com' && /^(?:\/[^/]+){2,}$/.test(path) && !/\/-\/|^\/api\//.test(path);
    return isProject && !hasExtension(path) ? `${url.origin}${path.replace(/\.git$/, '')}/-/raw/HEAD/` : undefined;
  },
  huggingFace(url, path) {
    const [, dataset, view, rest = 'main'] = /^(\/datasets\/[^/]+\/[^/]+)(?:\/(tree|blob)\/(.+))?$/.exec(path) ?? [];
    if (!dataset || (!view && !/^(?:huggingface|hf)\.co$/.test(url.hostname))) return undefined;
    return asFileOrFolder(`${url.origin}${dataset}/resolve/${rest}`);
  },
  googleSheets(url, path) {
    const [, book, published] =
      /^(\/spreadsheets\/(?:u\/\d+\/)?d\/(e\/)?[\w-]+)(?:\/(?:edit|view|htmlview|preview|pubhtml))?$/.exec(path) ?? [];
    const sheet = /[?&#]gid=(\d+)/.exec(url.hash + url.search)?.[1];
    return (
      book && `${url.origin}${book}/${published ? 'pub?output' : 'export?format'}=csv${sheet ? `&gid=${sheet}` : ''}`
    );
  },
  googleDrive(url, path) {
    const id = url.hostname === 'drive.google.com' ? /^\/file\/d\/([\w-]+)/.exec(path)?.[1] : undefined;
    return id && `${url.origin}/uc?export=download&id=${id}`;
  },
  dropbox(url, path) {
    if (!/^\/(?:s|sh|scl\/f[io])\//.test(path) || url.searchParams.has('raw') || url.searchParams.get('dl') === '1')
      return undefined;
    if (!url.searchParams.has('dl') && !/(?:^|\.)dropbox\.com$/.test(url.hostname)) return undefined;
    const download = new URL(url);
    download.searchParams.set('dl', '1');
    return download.href;
  },
};

/** People paste the address that their browser shows. This is that of the bytes, if it is another. */
export function rawUrlOf(url: URL): string | undefined {
  const path = url.pathname.replace(/\/+$/, '');
  return Object.values(PAGES)
    .values()
    .map((rule) => rule(url, path))
    .find(Boolean);
}

/** Where GitHub keeps the bytes of a file whose raw address gives a Git LFS pointer. */
export function largeFileUrlOf(url: URL): URL | undefined {
  return url.origin === RAW_GITHUB
    ? new URL(`https://media.githubusercontent.com/media${url.pathname}${url.search}`)
    : undefined;
}

/** GitLab takes a token on its API only. This is the API's address for a raw file; the branch has no slash in it. */
export function gitlabApiUrlOf(url: URL): URL | undefined {
  const [, project, ref, file] = /^\/(.+?)\/-\/raw\/([^/]+)\/(.+)$/.exec(url.pathname) ?? [];
  const asOne = (path = ''): string => path.replaceAll('/', '%2F');
  return project
    ? new URL(`/api/v4/projects/${asOne(project)}/repository/files/${asOne(file)}/raw?ref=${ref}&lfs=true`, url)
    : undefined;
}

/** The GitHub repository that a file is in. Its files are all public or all private. */
export function repositoryOf(url: URL): string | undefined {
  if (!/^(?:raw|media)\.githubusercontent\.com$/.test(url.hostname)) return undefined;
  return /^(?:\/media(?=\/[^/]+\/[^/]+\/.+\/))?(\/[^/]+\/[^/]+)/.exec(url.pathname)?.[1];
}

autocmd BufNewFile,BufRead *.sir setlocal filetype=sir commentstring=;\ %s

module VoltHelper
  # Links an entry: from `volt dev` while it runs, else from the build.
  def volt_tags(entry)
    hot_file = Rails.root.join(".volt/hot")
    if Rails.env.development? && hot_file.exist?
      base = hot_file.read.strip.chomp("/")
      styles, preloads, script = ["@volt/css/#{entry}"], [], entry
    else
      base = "/volt"
      manifest = JSON.parse(Rails.public_path.join("volt/manifest.json").read)
      record = manifest.fetch(entry)
      styles, script = record.fetch("css", []), record["file"]
      preloads = record.fetch("imports", []).map { |key| manifest[key]["file"] }
    end

    safe_join([
      *styles.map { |path| tag.link(rel: "stylesheet", href: "#{base}/#{path}") },
      *preloads.map { |path| tag.link(rel: "modulepreload", href: "#{base}/#{path}") },
      tag.script(type: "module", src: "#{base}/#{script}")
    ], "\n")
  end
end

# Links Volt's entries: from `volt dev` while it runs, else from the build.
#
#   <%= volt_tags "main.ts" %>
#   <%= volt_tags "main.ts", "print.css", data: { turbo_track: "reload" } %>
#
# Options become attributes of every tag. The request's CSP nonce and `config.asset_host` apply by themselves.
module VoltHelper
  class Error < StandardError; end

  STYLESHEET = /\.(p?css|s[ac]ss|less|styl)\z/

  def self.manifest
    # In development and in tests, a new build shows at once.
    return @manifest if @manifest && !Rails.env.development? && !Rails.env.test?

    file = Rails.public_path.join("volt/manifest.json")
    raise Error, "Volt has no build and no dev server. Run `volt dev` or `volt build`." unless file.exist?

    @manifest = JSON.parse(file.read)
  end

  def volt_tags(*entries, nonce: true, **attributes)
    nonce = (content_security_policy_nonce if request) if nonce == true
    attributes[:nonce] = nonce if nonce.present?
    hot_file = Rails.root.join(".volt/hot")
    styles, preloads, scripts =
      Rails.env.development? && hot_file.exist? ? volt_dev_urls(entries, hot_file.read.strip) : volt_built_urls(entries)

    safe_join([
      # Volt reads this one for the styles and chunks that it adds later.
      (tag.meta(property: "csp-nonce", nonce: nonce) if nonce.present?),
      *styles.map { |url| tag.link(rel: "stylesheet", href: url, **attributes) },
      *preloads.map { |url| tag.link(rel: "modulepreload", href: url, **attributes) },
      *scripts.map { |url| tag.script(type: "module", src: url, **attributes) }
    ].compact, "\n")
  end

  private

  def volt_dev_urls(entries, server)
    styles = entries.map { |entry| entry.match?(STYLESHEET) ? entry : "@volt/css/#{entry}" }
    # A script brings the client for hot updates with it.
    scripts = entries.grep_v(STYLESHEET).presence || ["@volt/client"]
    [styles, [], scripts].map { |paths| paths.map { |path| "#{server.chomp("/")}/#{path}" } }
  end

  def volt_built_urls(entries)
    manifest = VoltHelper.manifest
    records = entries.map do |entry|
      manifest.fetch(entry) do
        raise Error, "Volt has not built #{entry}. Add it to `entry` in volt.config.ts, and run `volt build`."
      end
    end
    files = records.flat_map { |record| [*record["css"], record["file"]] }
    preloads = records.flat_map { |record| record.fetch("imports", []) }.map { |key| manifest[key]["file"] }
    styles, scripts = files.partition { |file| file.end_with?(".css") }
    [styles, preloads, scripts].map do |paths|
      paths.uniq.map { |path| path_to_asset("/volt/#{path}", skip_pipeline: true) }
    end
  end
end
